#pragma once

#include <QFrame>
#include <QLabel>

namespace loopscope::ui {

/// A strip across the window for an error, which unlike a dialog does not stop the work.
class Banner : public QFrame {
    Q_OBJECT

public:
    Banner();

    void show_message(const QString& message);
    QString message() const { return text_->text(); }

private:
    QLabel* text_;
};

}  // namespace loopscope::ui
