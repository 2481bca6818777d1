#pragma once

#include <QDockWidget>
#include <QHBoxLayout>
#include <QTimer>
#include <QToolButton>

namespace loopscope::ui {

/// A dock whose title bar also holds its controls, and which can say why it is empty.
class Panel : public QDockWidget {
    Q_OBJECT

public:
    explicit Panel(const QString& title);

    /// Covers the content with the text; an empty text uncovers it.
    void set_notice(const QString& text);
    const QString& notice() const;

    /// Dims the content while it is out of date, unless that lasts only a moment.
    void set_stale(bool stale);
    bool is_dimmed() const;

    /// While it is maximised, the title bar has a button that brings the other panels back.
    void show_maximised(bool maximised);

signals:
    /// The user double-clicked the title, or wants the other panels back.
    void maximising_wanted();
    void closed();

protected:
    bool eventFilter(QObject* title_bar, QEvent* event) override;
    void closeEvent(QCloseEvent* event) override;

    /// Keeps a panel that is not a dock from being moved or hidden.
    void make_permanent();

    void set_content(QWidget* content);
    void add_control(QWidget* control, int stretch = 0);

private:
    class Veil;

    QHBoxLayout* controls_;
    QWidget* body_;
    QToolButton* restore_;
    Veil* veil_;
    QTimer dim_delay_;
};

}  // namespace loopscope::ui
