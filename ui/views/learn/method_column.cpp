#include "ui/views/learn/method_column.h"

#include <QBoxLayout>
#include <algorithm>

#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/image/image_view.h"
#include "ui/views/image/matches_view.h"
#include "ui/views/image/overlay_view.h"
#include "ui/views/learn/picture_grid.h"
#include "ui/views/learn/score_card.h"
#include "ui/views/plot/curve_plot.h"

namespace loopscope::ui {

constexpr const char* kMatches = "Matches";

std::vector<std::string> picture_names(const PairInspection& pair) {
    std::vector<std::string> names;
    for (const TraceImage& image : pair.query.trace.images) names.push_back(image.name);
    if (pair.trace.correspondences) names.emplace_back(kMatches);
    for (const TraceCurve& curve : pair.trace.curves) names.push_back(curve.name);
    for (const TraceImage& image : pair.trace.images) names.push_back(image.name);
    for (const TraceOverlay& overlay : pair.trace.overlays) names.push_back(overlay.name);
    return names;
}

std::vector<std::string> shown_names(const PairInspection& pair,
                                     const std::vector<std::string>& wanted) {
    std::vector<std::string> names = picture_names(pair);
    std::vector<std::string> chosen = names;
    std::erase_if(chosen,
                  [&](const std::string& name) { return std::ranges::count(wanted, name) == 0; });
    names.resize(std::min(names.size(), pair.query.trace.images.size() + 1));
    return chosen.empty() ? names : chosen;
}

MethodColumn::MethodColumn() : card_(new ScoreCard), grid_(new PictureGrid(2)) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(card_);
    column->addWidget(grid_, 1);
}

void MethodColumn::show_column(const lab::Frame& frame, int index) {
    const lab::Column& column = frame.columns[index];
    const auto shown = shown_names(*column.pair, frame.state.stages);
    if (const auto content = picture_names(*column.pair); content != content_ || shown != shown_) {
        content_ = content;
        shown_ = shown;
        make_views(*column.pair);
    }
    card_->show_column(column, index);
    for (const Show& show : shows_) show(column);
}

ImageView* MethodColumn::add_image(const QString& name) {
    auto* view = new ImageView(name);
    connect(view, &AxesView::readout, this, &MethodColumn::readout);
    grid_->add(view);
    return view;
}

void MethodColumn::add_stage(std::size_t stage, const QString& name) {
    ImageView* first = add_image("first " + name);
    ImageView* second = add_image("second " + name);
    AxesView::link(first, second);
    for (const auto& [view, others] : {std::pair(first, &firsts_), std::pair(second, &seconds_)}) {
        for (ImageView* other : *others) {
            connect(view, &ImageView::cell_hovered, other, &ImageView::mark_line);
            connect(other, &ImageView::cell_hovered, view, &ImageView::mark_line);
        }
        others->push_back(view);
    }
    shows_.emplace_back([=](const lab::Column& column) {
        TraceImage fixed = column.pair->match.trace.images[stage];
        TraceImage moved = column.pair->query.trace.images[stage];
        fixed.keypoints = moved.keypoints = {};  // they would hide it; the matches show them
        // By the first alone, so that it keeps its colours while the second moves.
        const auto range = colour_range({&fixed});
        first->show_image(fixed, range, name + " · 1st", theme().match);
        second->show_image(moved, range, name + " · 2nd", theme().query);
    });
}

void MethodColumn::make_views(const PairInspection& pair) {
    grid_->clear();
    shows_.clear();
    firsts_.clear();
    seconds_.clear();
    const auto is_shown = [&](const std::string& name) {
        return std::ranges::count(shown_, name) > 0;
    };
    for (std::size_t i = 0; i < pair.query.trace.images.size(); ++i) {
        if (is_shown(pair.query.trace.images[i].name))
            add_stage(i, qt(pair.query.trace.images[i].name));
    }
    if (is_shown(kMatches)) {
        auto* view = new MatchesView({"2nd", "1st"}, MatchesView::Order::match_first);
        view->favour_content();
        connect(view, &MatchesView::readout, this, &MethodColumn::readout);
        view->set_enlarged(false);
        grid_->add(view, 2);
        shows_.emplace_back([view](const lab::Column& column) { view->show_pair(column.pair); });
    }
    for (std::size_t i = 0; i < pair.trace.curves.size(); ++i) {
        if (!is_shown(pair.trace.curves[i].name)) continue;
        auto* view = new CurvePlot(qt(pair.trace.curves[i].name));
        connect(view, &Plot::readout, this, &MethodColumn::readout);
        grid_->add(view, 2);
        shows_.emplace_back([=](const lab::Column& column) {
            view->show_curve(column.pair->trace.curves[i], reference_yaw_deg(*column.pair));
        });
    }
    for (std::size_t i = 0; i < pair.trace.images.size(); ++i) {
        if (!is_shown(pair.trace.images[i].name)) continue;
        shows_.emplace_back(
            [i, view = add_image(qt(pair.trace.images[i].name))](const lab::Column& column) {
                const TraceImage& image = column.pair->trace.images[i];
                view->show_image(image, colour_range({&image}), qt(image.name));
            });
    }
    for (std::size_t i = 0; i < pair.trace.overlays.size(); ++i) {
        if (!is_shown(pair.trace.overlays[i].name)) continue;
        auto* view = new OverlayView(qt(pair.trace.overlays[i].name));
        grid_->add(view);
        shows_.emplace_back(
            [=](const lab::Column& column) { view->show_overlay(column.pair->trace.overlays[i]); });
    }
}

}  // namespace loopscope::ui
