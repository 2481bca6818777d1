#include "ui/views/plot/overlap_plot.h"

#include "core/diagnosis/verdict.h"
#include "core/evaluation/gates.h"
#include "core/export/matches.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/views/plot/outcome_graph.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {

OverlapPlot::OverlapPlot(Inspector& inspector) : ThresholdPlot("Overlap after ICP", inspector) {
    setToolTip(
        "Drag either line: the upright one is the threshold, and the level one the least overlap");

    yAxis->setLabel("overlap");
    yAxis->setRange(-0.05, 1.05);
    for (const Outcome outcome : kOutcomesBackToFront)
        points_[outcome] = new OutcomeGraph(this, outcome);
    line_ = new QCPItemStraightLine(this);
    gate_ = new QCPItemStraightLine(this);
    label_ = new QCPItemText(this);
    label_->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
    label_->setPositionAlignment(Qt::AlignHCenter | Qt::AlignTop);
    gate_label_ = new QCPItemText(this);
    gate_label_->position->setTypeX(QCPItemPosition::ptAxisRectRatio);
    gate_label_->setPositionAlignment(Qt::AlignRight | Qt::AlignVCenter);
    connect(&session(), &Session::config_changed, this, [this] {
        if (isVisible()) rebuild();
    });
    hide();
}

QPointF OverlapPlot::coordinates_of(const Loop& loop) const {
    return {std::min(loop.score(score()), xAxis->range().upper), loop.fit ? loop.fit->overlap : 0};
}

void OverlapPlot::show_result(const Result& result) {
    setVisible(
        std::ranges::any_of(result.loops, [](const Loop& loop) { return loop.fit.has_value(); }));
    xAxis->setRange(score_range());
    xAxis->setLabel(qt(score_noun(score())));
}

void OverlapPlot::show_threshold(const Result& result) {
    if (isHidden()) return;
    for (const auto& [outcome, graph] : points_) graph->data()->clear();
    for (const Loop& loop : result.loops) {
        if (loop.fit)
            points_[session().outcome(loop)]->addData(coordinates_of(loop).x(),
                                                      coordinates_of(loop).y());
    }
    const double shown =
        std::clamp(session().threshold().value, xAxis->range().lower, xAxis->range().upper);
    line_->point1->setCoords(shown, 0);
    line_->point2->setCoords(shown, 1);
    label_->position->setCoords(shown, 0);
    style_threshold(line_, label_);

    const double least = session().config()->values[kGateOverlap];
    gate_->point1->setCoords(0, least);
    gate_->point2->setCoords(1, least);
    gate_label_->position->setCoords(1, least);
    style_threshold(gate_, gate_label_);
    gate_label_->setText(qformat("{:.2f}", least));
}

QPointF OverlapPlot::handle_position() const {
    return {line_->point1->pixelPosition().x(), axisRect()->top() + 8.0};
}

QPointF OverlapPlot::gate_position() const {
    return {axisRect()->right() - 8.0, gate_->point1->pixelPosition().y()};
}

Qt::CursorShape OverlapPlot::cursor_at(const QPointF& pixel) const {
    if (std::abs(pixel.x() - handle_position().x()) <= kGrabPx) return Qt::SplitHCursor;
    return std::abs(pixel.y() - gate_position().y()) <= kGrabPx ? Qt::SplitVCursor
                                                                : Qt::PointingHandCursor;
}

const Loop& OverlapPlot::loop_near(const QPointF& pixel) const {
    return *std::ranges::min_element(session().result()->loops, {}, [&](const Loop& loop) {
        const QPointF at = coordinates_of(loop);
        return loop.fit ? QLineF({xAxis->coordToPixel(at.x()), yAxis->coordToPixel(at.y())}, pixel)
                              .length()
                        : HUGE_VAL;
    });
}

bool OverlapPlot::click(const QPointF& pixel) {
    const Qt::CursorShape part = cursor_at(pixel);
    if (part == Qt::SplitVCursor) gate_gesture_ = session().new_gesture();
    if (part == Qt::PointingHandCursor) inspector().select_loop(loop_near(pixel));
    return part != Qt::SplitHCursor;
}

void OverlapPlot::mouseMoveEvent(QMouseEvent* event) {
    if (gate_gesture_ == 0) return ThresholdPlot::mouseMoveEvent(event);
    session().set_parameter(
        kGateOverlap,
        std::round(100 * std::clamp(yAxis->pixelToCoord(event->position().y()), 0.0, 1.0)) / 100,
        gate_gesture_);
}

void OverlapPlot::mouseReleaseEvent(QMouseEvent* event) {
    gate_gesture_ = 0;
    ThresholdPlot::mouseReleaseEvent(event);
}

double OverlapPlot::threshold_at(const QPointF& pixel) const {
    return to_significant(
        std::clamp(xAxis->pixelToCoord(pixel.x()), xAxis->range().lower, xAxis->range().upper), 4);
}

QString OverlapPlot::reading_at(const QPointF& pixel) const {
    const Loop& loop = loop_near(pixel);
    return qformat("{} → {}:  {} {},  overlap {:.2f}", loop.query, loop.match, score_noun(score()),
                   format_distance(loop.score(score())), coordinates_of(loop).y());
}

std::string OverlapPlot::csv() const {
    return session().result() != nullptr ? matches_csv(*session().result(), session().threshold())
                                         : "";
}

}  // namespace loopscope::ui
