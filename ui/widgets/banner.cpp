#include "ui/widgets/banner.h"

#include <QHBoxLayout>

#include "ui/widgets/controls.h"

namespace loopscope::ui {

Banner::Banner() : text_(make_label()) {
    setObjectName("banner");
    text_->setWordWrap(true);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* dismiss = make_icon_button("close", "Dismiss");
    connect(dismiss, &QToolButton::clicked, this, &QWidget::hide);
    auto* row = new QHBoxLayout(this);
    row->addWidget(text_, 1);
    row->addWidget(dismiss);
    hide();
}

void Banner::show_message(const QString& message) {
    text_->setText(message);
    show();
}

}  // namespace loopscope::ui
