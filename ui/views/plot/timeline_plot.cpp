#include "ui/views/plot/timeline_plot.h"

#include <algorithm>
#include <limits>

#include "core/diagnosis/verdict.h"
#include "core/export/matches.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/plot/outcome_graph.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {
namespace {

/// The spans are in scan numbers. Each reaches halfway to the keyframes on either side of it.
std::vector<QCPRange> revisited_spans(const std::vector<Loop>& loops) {
    std::vector<QCPRange> spans;
    for (std::size_t i = 0; i < loops.size(); ++i) {
        if (!loops[i].is_revisit) continue;
        const Loop& before = loops[i > 0 ? i - 1 : i];
        const Loop& after = loops[std::min(i + 1, loops.size() - 1)];
        if (i == 0 || !before.is_revisit)
            spans.emplace_back((before.query + loops[i].query) / 2.0, loops[i].query);
        spans.back().upper = (loops[i].query + after.query) / 2.0;
    }
    return spans;
}

}  // namespace

TimelinePlot::TimelinePlot(Inspector& inspector)
    : ThresholdPlot("Distance over time", inspector), revisits_(new Shading(this)) {
    setToolTip("Click a point to inspect it, or drag the line to move the threshold");
    xAxis->setLabel("scan (revisits shaded)");

    for (const Outcome outcome : kOutcomesBackToFront)
        points_[outcome] = new OutcomeGraph(this, outcome);
    selected_ = addGraph();
    line_ = new QCPItemStraightLine(this);
    label_ = new QCPItemText(this);
    label_->position->setTypeX(QCPItemPosition::ptAxisRectRatio);
    label_->setPositionAlignment(Qt::AlignLeft | Qt::AlignVCenter);
}

void TimelinePlot::show_result(const Result& result) {
    xAxis->setRange(0, 1.01 * std::max(result.loops.back().query, 1));
    yAxis->setRange(score_range());
    yAxis->setLabel(qt(score_noun(score())));
    set_title(score() == Score::raw ? "Distance over time" : "Relative score over time");
    revisits_->show_spans(revisited_spans(result.loops), faded(theme().accent, 0.12F));
    selected_->setScatterStyle(
        QCPScatterStyle(QCPScatterStyle::ssCircle, QPen(theme().query, 2), Qt::NoBrush, 12));
}

void TimelinePlot::show_threshold(const Result& result) {
    std::map<Outcome, QList<QCPGraphData>> data;
    for (auto outcome = session().outcomes().begin(); const Loop& loop : result.loops) {
        if (loop.has_match()) data[*outcome].emplace_back(loop.query, height_of(loop));
        ++outcome;
    }
    for (const auto& [outcome, graph] : points_) graph->data()->set(data[outcome], true);
    selected_->data()->clear();
    if (const Loop* loop = inspector().loop();
        loop != nullptr && loop->has_match() && !theme().is_paper) {
        selected_->addData(loop->query, height_of(*loop));
    }
    const double shown =
        std::clamp(session().threshold().value, yAxis->range().lower, yAxis->range().upper);
    line_->point1->setCoords(0, shown);
    line_->point2->setCoords(1, shown);
    label_->position->setCoords(0, shown);
    style_threshold(line_, label_);
}

double TimelinePlot::height_of(const Loop& loop) const {
    return std::min(loop.score(score()), yAxis->range().upper - 0.02 * yAxis->range().size());
}

QPointF TimelinePlot::position_of(const Loop& loop) const {
    return {xAxis->coordToPixel(loop.query), yAxis->coordToPixel(height_of(loop))};
}

QPointF TimelinePlot::handle_position() const {
    return {axisRect()->left() + 10.0, line_->point1->pixelPosition().y()};
}

const Loop& TimelinePlot::loop_near(const QPointF& pixel) const {
    return *std::ranges::min_element(session().result()->loops, {}, [&](const Loop& loop) {
        return loop.has_match() ? QLineF(position_of(loop), pixel).length()
                                : std::numeric_limits<double>::max();
    });
}

/// A point right under the cursor goes first, since the points of most interest lie near the line.
bool TimelinePlot::is_on_threshold(const QPointF& pixel) const {
    return std::abs(pixel.y() - handle_position().y()) <= kGrabPx &&
           QLineF(position_of(loop_near(pixel)), pixel).length() > OutcomeGraph::kMarkerPx;
}

bool TimelinePlot::click(const QPointF& pixel) {
    if (is_on_threshold(pixel)) return false;
    inspector().select_loop(loop_near(pixel));
    return true;
}

double TimelinePlot::threshold_at(const QPointF& pixel) const {
    return to_significant(
        std::clamp(yAxis->pixelToCoord(pixel.y()), yAxis->range().lower, yAxis->range().upper), 4);
}

Qt::CursorShape TimelinePlot::cursor_at(const QPointF& pixel) const {
    return is_on_threshold(pixel) ? Qt::SplitVCursor : Qt::PointingHandCursor;
}

QString TimelinePlot::reading_at(const QPointF& pixel) const {
    const Loop& loop = loop_near(pixel);
    return title_of(loop, session().outcome(loop)) + qformat(":  {} → {},  {} {}", loop.query,
                                                             loop.match, score_noun(score()),
                                                             format_distance(loop.score(score())));
}

std::string TimelinePlot::csv() const {
    return session().result() != nullptr ? matches_csv(*session().result(), session().threshold())
                                         : "";
}

}  // namespace loopscope::ui
