#pragma once

#include <map>

#include "ui/views/plot/threshold_plot.h"

namespace loopscope::ui {

/// Each verified match's overlap over its distance. The threshold and the overlap gate can both be
/// dragged; what is accepted lies above and to the left.
class OverlapPlot : public ThresholdPlot {
    Q_OBJECT

public:
    explicit OverlapPlot(Inspector& inspector);

    std::string csv() const override;
    QPointF handle_position() const override;
    QPointF gate_position() const;

protected:
    void show_result(const Result& result) override;
    void show_threshold(const Result& result) override;
    double threshold_at(const QPointF& pixel) const override;
    QString reading_at(const QPointF& pixel) const override;
    Qt::CursorShape cursor_at(const QPointF& pixel) const override;
    bool click(const QPointF& pixel) override;

    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    QPointF coordinates_of(const Loop& loop) const;
    const Loop& loop_near(const QPointF& pixel) const;

    std::map<Outcome, QCPGraph*> points_;
    QCPItemStraightLine* line_;
    QCPItemText* label_;
    QCPItemStraightLine* gate_;
    QCPItemText* gate_label_;
    int gate_gesture_ = 0;  // non-zero while the gate is dragged
};

}  // namespace loopscope::ui
