#pragma once

#include <QLabel>
#include <QWidget>

namespace loopscope::ui {

/// What the window shows while nothing is open.
class StartPage : public QWidget {
    Q_OBJECT

public:
    StartPage();

    void show_recent(const QStringList& paths);

    /// Says what is being opened; an empty text says nothing.
    void show_activity(const QString& text);

signals:
    void path_chosen(const QString& path);
    void drive_wanted();
    void second_session_wanted();
    void project_wanted();
    void lessons_wanted();

private:
    QWidget* recent_;
    QLabel* activity_;
};

}  // namespace loopscope::ui
