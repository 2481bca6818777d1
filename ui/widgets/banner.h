#pragma once

#include <QFrame>
#include <QHBoxLayout>
#include <QLabel>
#include <functional>

namespace loopscope::ui {

/// A strip across the window for an error, which unlike a dialog does not stop the work.
class Banner : public QFrame {
    Q_OBJECT

public:
    Banner();

    void show_message(const QString& message);

    /// A button beside the message that is showing. It closes the banner.
    void offer(const QString& caption, const std::function<void()>& run);

    QString message() const { return text_->text(); }

private:
    QLabel* text_;
    QHBoxLayout* offers_;
};

}  // namespace loopscope::ui
