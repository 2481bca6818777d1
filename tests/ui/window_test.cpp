#include "tests/ui/window_test.h"

#include <QApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QScrollArea>
#include <QSettings>

#include "ui/style/theme.h"

namespace loopscope::test {
namespace {

void send_mouse(QTest::MouseAction action, QWidget& widget, QPointF at,
                Qt::KeyboardModifiers modifiers = {}) {
    if (!widget.isVisible())
        throw std::runtime_error(widget.objectName().toStdString() + " is hidden");
    for (QWidget* parent = widget.parentWidget(); parent != nullptr;
         parent = parent->parentWidget()) {
        if (auto* area = qobject_cast<QScrollArea*>(parent))
            area->ensureWidgetVisible(&widget, 0, 20);
    }
    QTest::mouseEvent(action, widget.window()->windowHandle(),
                      action == QTest::MouseMove ? Qt::NoButton : Qt::LeftButton, modifiers,
                      widget.mapTo(widget.window(), at.toPoint()));
}

}  // namespace

void WindowTest::SetUpTestSuite() {
    if (qApp != nullptr) return;
    static int argc = 1;
    static std::string name = "ui-tests";
    static std::array<char*, 2> argv = {name.data(), nullptr};
    qputenv("QT_QPA_PLATFORM", "xcb");
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QApplication::setOrganizationName("loopscope");
    new QApplication(argc, argv.data());  // lives as long as the process
}

void WindowTest::SetUp() {
    QSettings().clear();
    ui::apply_theme(true);
    window = std::make_unique<ui::MainWindow>();
    window->resize(1600, 1000);
    window->show();
    window->activateWindow();
    ASSERT_TRUE(QTest::qWaitForWindowActive(window.get(), kPatienceMs));
}

void WindowTest::open(const fs::path& drive, const ParameterValues& overrides) {
    Project project{{drive}};
    project.user_config.choose_method("fresco");
    project.user_config.overrides = overrides;
    session().open(project);
    settle();
    if (session().result() == nullptr) throw std::runtime_error("no result for " + drive.string());
}

void WindowTest::wait_until(const std::function<bool()>& condition) {
    if (!QTest::qWaitFor(condition, kPatienceMs)) throw std::runtime_error("waited in vain");
}

void WindowTest::lay_out() {
    // A layout request goes up one level of widgets in each round.
    for (int round = 0; round < 20; ++round) {
        QApplication::processEvents();
        QApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    }
}

void WindowTest::settle() const {
    QApplication::processEvents();
    wait_until([this] { return window->is_settled(); });
}

void WindowTest::click(QWidget& widget, QPointF at, Qt::KeyboardModifiers modifiers) {
    send_mouse(QTest::MouseClick, widget, at, modifiers);
}

void WindowTest::hover(QWidget& widget, QPointF at) {
    send_mouse(QTest::MouseMove, widget, at);
}

void WindowTest::press(QWidget& widget, QPointF at) {
    send_mouse(QTest::MousePress, widget, at);
}

void WindowTest::release(QWidget& widget, QPointF at) {
    send_mouse(QTest::MouseRelease, widget, at);
}

void WindowTest::drag(QWidget& widget, QPointF from, QPointF to) {
    press(widget, from);
    for (int step = 1; step <= 4; ++step) hover(widget, from + (to - from) * step / 4);
    release(widget, to);
}

void WindowTest::scroll(QWidget& widget, QPointF at, int notches) {
    QWheelEvent event(at, widget.mapToGlobal(at), {}, {0, 120 * notches}, Qt::NoButton,
                      Qt::NoModifier, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&widget, &event);
}

void WindowTest::key(Qt::Key key, Qt::KeyboardModifiers modifiers) const {
    QTest::keyClick(window->windowHandle(), key, modifiers);
}

void WindowTest::type_into(QWidget& box, const std::string& text) const {
    click(box);
    key(Qt::Key_A, Qt::ControlModifier);
    for (const char letter : text) QTest::keyClick(window->windowHandle(), letter);
    key(Qt::Key_Return);
}

void WindowTest::answer_file_dialog(const fs::path& path) {
    auto* timer = new QTimer(qApp);
    QObject::connect(timer, &QTimer::timeout, [timer, path] {
        auto* dialog = qobject_cast<QFileDialog*>(QApplication::activeModalWidget());
        if (dialog == nullptr) return;
        timer->stop();
        auto& name = find_in<QLineEdit>(*dialog, "fileNameEdit");
        name.setText(QString::fromStdString(path));
        QTest::keyClick(&name, Qt::Key_Return);
    });
    timer->start(20);
}

void WindowTest::trigger(const QString& caption, const std::filesystem::path& file) const {
    answer_file_dialog(file);
    for (QAction* action : window->findChildren<QAction*>()) {
        if (action->text() == caption) action->trigger();
    }
    settle();
}

int WindowTest::pixels_of(QWidget& widget, const QColor& colour) {
    const QImage picture = widget.grab().toImage();
    int count = 0;
    for (int y = 0; y < picture.height(); ++y) {
        for (int x = 0; x < picture.width(); ++x) {
            const QColor pixel = picture.pixelColor(x, y);
            count += std::abs(pixel.red() - colour.red()) +
                         std::abs(pixel.green() - colour.green()) +
                         std::abs(pixel.blue() - colour.blue()) <
                     30;
        }
    }
    return count;
}

std::vector<Loop> WindowTest::loops_with(Outcome outcome) const {
    std::vector<Loop> loops = session().result()->loops;
    std::erase_if(loops, [&](const Loop& loop) { return session().outcome(loop) != outcome; });
    return loops;
}

}  // namespace loopscope::test
