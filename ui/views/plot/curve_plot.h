#pragma once

#include "core/study/pair_inspection.h"
#include "ui/views/plot/plot.h"

namespace loopscope::ui {

/// The yaw that the method should find: that between the level frames in which it works.
std::optional<double> reference_yaw_deg(const PairInspection& pair);

/// One traced curve, with the sample that the method chose and, for yaw, where the truth lies.
class CurvePlot : public Plot {
    Q_OBJECT

public:
    explicit CurvePlot(const QString& name);

    void show_curve(const TraceCurve& curve, std::optional<double> reference_yaw_deg);
    std::string csv() const override;

protected:
    void rebuild() override;
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    TraceCurve curve_;
    std::optional<double> reference_yaw_deg_;
    QSharedPointer<QCPAxisTicker> even_ticker_ = xAxis->ticker();
    QCPGraph* match_line_;
    QCPGraph* line_;
    QCPGraph* chosen_;
    QCPGraph* inliers_;
    QCPGraph* outliers_;
    QCPItemStraightLine* reference_;
    QCPItemText* reference_label_;
};

}  // namespace loopscope::ui
