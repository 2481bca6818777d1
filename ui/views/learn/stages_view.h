#pragma once

#include <QWidget>
#include <array>

#include "ui/views/learn/method_column.h"

namespace loopscope::ui {

/// The lab's methods side by side.
class StagesView : public QWidget {
    Q_OBJECT

public:
    StagesView();

    void show_frame(const lab::Frame& frame);

signals:
    void readout(const QString& text);

private:
    std::array<MethodColumn*, lab::kMostMethods> columns_{};
};

}  // namespace loopscope::ui
