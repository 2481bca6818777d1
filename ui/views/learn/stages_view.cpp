#include "ui/views/learn/stages_view.h"

#include <QBoxLayout>

namespace loopscope::ui {

StagesView::StagesView() {
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(2, 0, 2, 2);
    row->setSpacing(8);
    for (MethodColumn*& column : columns_) {
        row->addWidget(column = new MethodColumn, 1);
        connect(column, &MethodColumn::readout, this, &StagesView::readout);
    }
}

void StagesView::show_frame(const lab::Frame& frame) {
    for (int i = 0; i < std::ssize(columns_); ++i) {
        columns_[i]->setVisible(i < std::ssize(frame.columns));
        if (i < std::ssize(frame.columns)) columns_[i]->show_column(frame, i);
    }
}

}  // namespace loopscope::ui
