#pragma once

#include <map>

#include "ui/views/plot/shading.h"
#include "ui/views/plot/threshold_plot.h"

namespace loopscope::ui {

/// Each query's best distance along the drive, by outcome, with the revisited stretches shaded.
class TimelinePlot : public ThresholdPlot {
    Q_OBJECT

public:
    explicit TimelinePlot(Inspector& inspector);

    std::string csv() const override;
    QPointF handle_position() const override;
    QPointF position_of(const Loop& loop) const;

protected:
    void show_result(const Result& result) override;
    void show_threshold(const Result& result) override;
    double threshold_at(const QPointF& pixel) const override;
    QString reading_at(const QPointF& pixel) const override;
    Qt::CursorShape cursor_at(const QPointF& pixel) const override;
    bool click(const QPointF& pixel) override;

private:
    double height_of(const Loop& loop) const;
    bool is_on_threshold(const QPointF& pixel) const;
    const Loop& loop_near(const QPointF& pixel) const;

    Shading* revisits_;
    std::map<Outcome, QCPGraph*> points_;
    QCPGraph* selected_;
    QCPItemStraightLine* line_;
    QCPItemText* label_;
};

}  // namespace loopscope::ui
