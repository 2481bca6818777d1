#pragma once

#include "core/lab/carry_trial.h"
#include "ui/views/plot/plot.h"
#include "ui/views/plot/shading.h"

namespace loopscope::ui {

/// The scores along a drive, with the part that placed the threshold shaded.
class CarryPlot : public Plot {
    Q_OBJECT

public:
    CarryPlot();

    void show_trial(std::shared_ptr<const lab::CarryTrial> trial);
    std::string csv() const override;

protected:
    void rebuild() override;

private:
    std::shared_ptr<const lab::CarryTrial> trial_;
    Shading* placed_on_;
    QCPItemStraightLine* line_;
};

}  // namespace loopscope::ui
