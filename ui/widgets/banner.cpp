#include "ui/widgets/banner.h"

#include <QPushButton>
#include "ui/widgets/controls.h"

namespace loopscope::ui {

Banner::Banner() : text_(make_label()), offers_(new QHBoxLayout) {
    setObjectName("banner");
    text_->setWordWrap(true);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* dismiss = make_icon_button("close", "Dismiss");
    connect(dismiss, &QToolButton::clicked, this, &QWidget::hide);
    auto* row = new QHBoxLayout(this);
    row->addWidget(text_, 1);
    row->addLayout(offers_);
    row->addWidget(dismiss);
    hide();
}

void Banner::show_message(const QString& message) {
    text_->setText(message);
    for (QPushButton* button : findChildren<QPushButton*>()) {
        button->hide();
        button->deleteLater();
    }
    show();
}

void Banner::offer(const QString& caption, const std::function<void()>& run) {
    auto* button = new QPushButton(caption);
    button->setObjectName(caption);
    connect(button, &QPushButton::clicked, this, &QWidget::hide);
    connect(button, &QPushButton::clicked, this, run,
            Qt::QueuedConnection);  // it may outlast the button
    offers_->addWidget(button);
}

}  // namespace loopscope::ui
