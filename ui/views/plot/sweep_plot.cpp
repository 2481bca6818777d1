#include "ui/views/plot/sweep_plot.h"

#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "core/imaging/palette.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

void label_axis(const SweepAxis& side, QCPAxis& axis) {
    auto ticker = QSharedPointer<QCPAxisTickerText>::create();
    for (std::size_t i = 0; i < side.values.size(); ++i)
        ticker->addTick(static_cast<double>(i), qt(to_text(side.values[i])));
    axis.setTicker(ticker);
    axis.setRange(-0.5, static_cast<double>(side.size()) - 0.5);
    axis.setLabel(qt(Quantity{side.parameter->label, side.parameter->unit}.title()));
}

}  // namespace

SweepPlot::SweepPlot(Tuner& tuner) : Plot("Sweep"), tuner_(tuner) {
    setToolTip("Click a cell or a point to apply it");
    connect(&tuner, &Tuner::sweep_changed, this, &SweepPlot::rebuild);
    connect(&tuner.session(), &Session::config_changed, this, &SweepPlot::rebuild);
    connect(this, &Plot::readout, &tuner.inspector(), &Inspector::readout);
}

void SweepPlot::show_times(bool times) {
    shows_times_ = times;
    rebuild();
}

bool SweepPlot::is_in_force(const SweepCell& cell) const {
    return std::ranges::all_of(cell.changes.entries(), [&](const auto& change) {
        return tuner_.session().config()->values.value(find_parameter(change.first)) ==
               change.second;
    });
}

void SweepPlot::draw_curve(const QCPRange& range) {
    const double margin = std::max(0.12 * range.size(), 0.005);
    yAxis->setTicker(even_ticker_);
    yAxis->setLabel(shows_times_ ? "time (ms)" : "score");
    yAxis->setRange(range.lower - margin, range.upper + margin);
    QCPGraph* line = addGraph();
    line->setPen(QPen(theme().accent, 1.6));
    line->setScatterStyle({QCPScatterStyle::ssDisc, 7});
    QCPGraph* in_force = addGraph();
    in_force->setScatterStyle({QCPScatterStyle::ssCircle, QPen(theme().text, 2), Qt::NoBrush, 14});
    for (const SweepCell& cell : tuner_.sweep()->cells) {
        line->addData(static_cast<double>(cell.column),
                      cell.failure.empty() ? value_of(cell) : qQNaN());
        if (is_in_force(cell)) in_force->addData(static_cast<double>(cell.column), value_of(cell));
    }
}

void SweepPlot::draw_cell(const SweepCell& cell, const QCPRange& range) {
    const QPointF middle(static_cast<double>(cell.column), static_cast<double>(cell.row));
    const auto share =
        static_cast<float>(range.size() > 0 ? (value_of(cell) - range.lower) / range.size() : 1);
    const Rgb colour =
        cell.failure.empty() ? palette_colour(Palette::height, share) : kUnknownColour;
    auto* box = new QCPItemRect(this);
    box->topLeft->setCoords(middle + QPointF(-0.48, 0.47));
    box->bottomRight->setCoords(middle + QPointF(0.48, -0.47));
    box->setBrush(QColor(colour.red, colour.green, colour.blue));
    box->setPen(is_in_force(cell) ? QPen(theme().false_loop, 3) : QPen(Qt::NoPen));
    auto* text = new QCPItemText(this);
    text->position->setCoords(middle);
    text->setFont(small_font());
    text->setColor(cell.failure.empty() && share > 0.6F ? Qt::black : Qt::white);
    text->setText(cell.failure.empty() ? qformat("{:.{}f}", value_of(cell), shows_times_ ? 2 : 3)
                                       : "failed");
}

void SweepPlot::rebuild() {
    clearGraphs();
    clearItems();
    replot_soon();
    const auto& sweep = tuner_.sweep();
    for (QCPAxis* axis : {xAxis, yAxis}) axis->setVisible(sweep.has_value());
    set_title(!sweep ? "Choose one or two parameters, and press Sweep."
              : shows_times_
                  ? "Time to describe and retrieve a keyframe (ms)"
                  : qt("Best " + Goal(sweep->base.overrides).text() + " on the whole drive"));
    if (!sweep) return;
    std::vector<double> values;
    for (const SweepCell& cell : sweep->cells) {
        if (cell.failure.empty()) values.push_back(value_of(cell));
    }
    const QCPRange range = values.empty()
                               ? QCPRange(0, 1)
                               : QCPRange(std::ranges::min(values), std::ranges::max(values));
    label_axis(sweep->columns, *xAxis);
    if (sweep->rows.parameter == nullptr) return draw_curve(range);
    label_axis(sweep->rows, *yAxis);
    for (const SweepCell& cell : sweep->cells) draw_cell(cell, range);
}

QPointF SweepPlot::position_of(const SweepCell& cell) const {
    return {xAxis->coordToPixel(static_cast<double>(cell.column)),
            yAxis->coordToPixel(tuner_.sweep()->rows.parameter != nullptr
                                    ? static_cast<double>(cell.row)
                                    : value_of(cell))};
}

const SweepCell* SweepPlot::cell_at(const QPointF& pixel) const {
    const auto& sweep = tuner_.sweep();
    if (!sweep || !axisRect()->rect().contains(pixel.toPoint())) return nullptr;
    const auto found = std::ranges::find_if(sweep->cells, [&](const SweepCell& cell) {
        return std::cmp_equal(cell.column, qRound(xAxis->pixelToCoord(pixel.x()))) &&
               (sweep->rows.parameter == nullptr ||
                std::cmp_equal(cell.row, qRound(yAxis->pixelToCoord(pixel.y()))));
    });
    return found == sweep->cells.end() ? nullptr : &*found;
}

void SweepPlot::mouseMoveEvent(QMouseEvent* event) {
    const SweepCell* cell = cell_at(event->position());
    setCursor(cell != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor);
    if (cell == nullptr) return emit readout({});
    emit readout(!cell->failure.empty()
                     ? qt(cell->failure)
                     : qformat("{}:  {:.3f},  {:.2f} ms",
                               describe_changes(cell->changes, tuner_.sweep()->base.method),
                               cell->score, cell->time_ms));
}

void SweepPlot::mouseReleaseEvent(QMouseEvent* event) {
    const SweepCell* cell = cell_at(event->position());
    if (event->button() == Qt::LeftButton && cell != nullptr && cell->failure.empty())
        tuner_.apply(tuner_.sweep()->base, cell->changes, "choice of a sweep's cell");
}

std::string SweepPlot::csv() const {
    const auto& sweep = tuner_.sweep();
    if (!sweep) return "score,ms_per_keyframe\n";
    const bool has_rows = sweep->rows.parameter != nullptr;
    std::string text = sweep->columns.parameter->name +
                       (has_rows ? "," + sweep->rows.parameter->name : "") +
                       ",score,ms_per_keyframe\n";
    for (const SweepCell& cell : sweep->cells) {
        text += to_text(sweep->columns.values[cell.column]) +
                (has_rows ? "," + to_text(sweep->rows.values[cell.row]) : "");
        text += cell.failure.empty() ? fmt::format(",{},{}\n", cell.score, cell.time_ms) : ",,\n";
    }
    return text;
}

}  // namespace loopscope::ui
