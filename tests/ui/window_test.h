#pragma once

#include <QTest>

#include "tests/support/scratch.h"
#include "ui/window/main_window.h"

namespace loopscope::test {

/// Only a hang should reach this limit, however busy the machine is.
constexpr int kPatienceMs = 1'500'000;

/// A real window on the display. Input goes in through the window system's queue, so it is
/// delivered by hit testing, focus and shortcuts just as a user's is.
class WindowTest : public testing::Test {
protected:
    static void SetUpTestSuite();
    void SetUp() override;

    /// Opens a drive with FreSCo and waits for all results.
    void open(const std::filesystem::path& drive, const ParameterValues& overrides = {});

    /// The same without the consistency check, which takes half of the time on a long drive.
    void open_unchecked(const std::filesystem::path& drive) {
        open(drive, ParameterValues().set(kConsistency, false));
    }

    /// Runs the event loop until the condition holds; throws if it never does.
    static void wait_until(const std::function<bool()>& condition);
    void settle() const;

    /// Delivers pending layout requests and deletions, so that widgets are where they will stay.
    static void lay_out();

    template <typename Widget>
    static Widget& find_in(const QObject& parent, const QString& name = {}) {
        auto* found = parent.findChild<Widget*>(name);
        if (found == nullptr) throw std::runtime_error("the window has no " + name.toStdString());
        return *found;
    }

    template <typename Widget>
    Widget& find(const QString& name = {}) const {
        return find_in<Widget>(*window, name);
    }

    static void click(QWidget& widget, QPointF at, Qt::KeyboardModifiers modifiers = {});
    static void click(QWidget& widget) { click(widget, widget.rect().center()); }
    static void hover(QWidget& widget, QPointF at);
    static void press(QWidget& widget, QPointF at);
    static void release(QWidget& widget, QPointF at);
    static void drag(QWidget& widget, QPointF from, QPointF to);
    static void scroll(QWidget& widget, QPointF at, int notches);
    void key(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) const;

    /// Clicks into a box, replaces its text and presses Return.
    void type_into(QWidget& box, const std::string& text) const;

    /// Answers the next file dialog with this path.
    static void answer_file_dialog(const std::filesystem::path& path);

    /// Triggers the menu entry with this caption, and answers its file dialog.
    void trigger(const QString& caption, const std::filesystem::path& file) const;

    /// How many pixels of the widget, as drawn now, are of nearly this colour.
    static int pixels_of(QWidget& widget, const QColor& colour);

    ui::Session& session() const { return window->session(); }
    ui::Inspector& inspector() const { return window->inspector(); }
    int selected_query() const { return inspector().selection().value_or(Selection{-1}).query; }
    std::vector<Loop> loops_with(Outcome outcome) const;

    Scratch scratch;
    std::unique_ptr<ui::MainWindow> window;
};

}  // namespace loopscope::test
