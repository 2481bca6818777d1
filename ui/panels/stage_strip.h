#pragma once

#include <QLabel>

#include "core/diagnosis/stage_marks.h"

namespace loopscope::ui {

/// The pipeline's stages in a row. The first that went wrong stands out.
class StageStrip : public QWidget {
    Q_OBJECT

public:
    StageStrip();

    void show_marks(std::vector<StageMark> marks);
    const std::vector<StageMark>& marks() const { return marks_; }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<StageMark> marks_;
};

}  // namespace loopscope::ui
