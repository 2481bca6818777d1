#pragma once

#include <string>

#include "ui/session/tuner.h"
#include "ui/views/plot/plot.h"

namespace loopscope::ui {

/// A sweep's scores or times: a curve over one parameter, or a heat map over two. A click applies a
/// cell.
class SweepPlot : public Plot {
    Q_OBJECT

public:
    explicit SweepPlot(Tuner& tuner);

    void show_times(bool times);
    std::string csv() const override;
    QPointF position_of(const SweepCell& cell) const;

protected:
    void rebuild() override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    double value_of(const SweepCell& cell) const {
        return shows_times_ ? cell.time_ms : cell.score;
    }
    bool is_in_force(const SweepCell& cell) const;
    const SweepCell* cell_at(const QPointF& pixel) const;
    void draw_curve(const QCPRange& range);
    void draw_cell(const SweepCell& cell, const QCPRange& range);

    Tuner& tuner_;
    bool shows_times_ = false;
    QSharedPointer<QCPAxisTicker> even_ticker_ = yAxis->ticker();
};

}  // namespace loopscope::ui
