#include "ui/views/image/matches_view.h"

#include <QGridLayout>
#include <QPainter>

#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

constexpr std::ptrdiff_t kMostLines = 30;  // of each kind; more would hide the images

/// Lies over both images, and lets the mouse through.
class MatchesView::Lines : public QWidget {
public:
    Lines(const ImageView& query, const ImageView& match) : query_(query), match_(match) {
        setAttribute(Qt::WA_TransparentForMouseEvents);
    }

    std::vector<Correspondence> pairs;
    std::optional<Correspondence> picked;

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        for (const bool inliers : {false, true}) {
            painter.setPen(inliers ? QPen(faded(theme().true_loop, 0.75F), 0)
                                   : QPen(faded(theme().false_loop, 0.35F), 0, Qt::DashLine));
            const std::ptrdiff_t step =
                std::ranges::count(pairs, inliers, &Correspondence::is_inlier) / kMostLines + 1;
            std::ptrdiff_t seen = 0;
            for (const Correspondence& pair : pairs) {
                if (pair.is_inlier == inliers && seen++ % step == 0) draw(painter, pair);
            }
        }
        painter.setPen(
            QPen(theme().text, 2, picked && picked->is_inlier ? Qt::SolidLine : Qt::DashLine));
        if (picked && !theme().is_paper) draw(painter, *picked);
    }

private:
    void draw(QPainter& painter, const Correspondence& pair) const {
        const QPointF from = query_.position_of_keypoint(pair.query);
        const QPointF to = match_.position_of_keypoint(pair.match);
        if (!query_.content_area().contains(from) || !match_.content_area().contains(to)) return;
        painter.drawLine(from + query_.pos() - pos(), to + match_.pos() - pos());
    }

    const ImageView& query_;
    const ImageView& match_;
};

MatchesView::MatchesView(QStringList names, Order order)
    : FigureView("Matches"),
      names_(std::move(names)),
      query_{new ImageView("query keypoints"), new ImageView("query patch"),
             new HistogramGrid("query histograms")},
      match_{new ImageView("match keypoints"), new ImageView("match patch"),
             new HistogramGrid("match histograms")},
      lines_(new Lines(*query_.image, *match_.image)),
      details_(new QWidget),
      caption_(new ElidedLabel("muted")) {
    setObjectName("Matches");
    caption_->setObjectName("matchCaption");
    caption_->setAlignment(Qt::AlignCenter);
    caption_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    auto* detail_grid = new QGridLayout(details_);
    auto* grid = new QGridLayout(this);
    for (const Side* side : {&query_, &match_}) {
        const int index = (side == &query_) == (order == Order::query_first) ? 0 : 1;
        grid->addWidget(side->image, 0, index);
        grid->setColumnStretch(index, 1);
        detail_grid->addWidget(side->patch, index, 0);
        detail_grid->addWidget(side->histograms, index, 1);
        connect(side->image, &AxesView::zoomed, lines_, qOverload<>(&QWidget::update));
        connect(side->image, &ImageView::keypoint_clicked, this, [this, side](int keypoint) {
            pick(side == &query_, keypoint);
            emit picked();
        });
        for (const AxesView* view :
             std::initializer_list<AxesView*>{side->image, side->patch, side->histograms}) {
            connect(view, &AxesView::readout, this, &MatchesView::readout);
        }
    }
    const bool is_query_first = order == Order::query_first;
    AxesView::share_axes((is_query_first ? query_ : match_).image,
                         (is_query_first ? match_ : query_).image);
    AxesView::link(query_.patch, match_.patch);
    grid->addWidget(lines_, 0, 0, 1, 2);
    grid->addWidget(caption_, 1, 0, 1, 2);
    grid->addWidget(details_, 0, 2, 2, 1);
    grid->setRowStretch(0, 1);
    for (QGridLayout* layout : {grid, detail_grid}) {
        layout->setContentsMargins({});
        layout->setSpacing(0);
    }
}

void MatchesView::set_enlarged(bool enlarged) {
    is_enlarged_ = enlarged;
    const bool has_details =
        enlarged && (!pair_ || pair_->query.first_method_image().keypoint_detail);
    details_->setVisible(has_details);
    static_cast<QGridLayout*>(layout())->setColumnStretch(2, has_details ? 1 : 0);
}

void MatchesView::favour_content() {
    for (const Side* side : {&query_, &match_}) side->image->favour_content();
}

void MatchesView::draw_figure(Paper& paper, const FigureText& text) {
    // The caption is about the picked keypoint, and in the window's colours.
    caption_->hide();
    FigureView::draw_figure(paper, text);
    caption_->show();
}

void MatchesView::set_query_turn(double turn_deg) {
    query_.image->set_turn(turn_deg);
    lines_->update();
}

void MatchesView::show_pair(std::shared_ptr<const PairInspection> pair,
                            std::optional<std::size_t> stage) {
    pair_ = std::move(pair);
    set_enlarged(is_enlarged_);
    lines_->pairs = pair_->trace.correspondences.value_or(std::vector<Correspondence>());
    const auto image_of = [&](const InspectedScan& scan) -> const TraceImage& {
        return stage ? scan.trace.images.at(*stage) : scan.first_method_image();
    };
    const auto range = colour_range({&image_of(pair_->query), &image_of(pair_->match)});
    for (const auto& [side, scan, name, colour] :
         {std::tuple(&query_, &pair_->query, "Query", theme().query),
          std::tuple(&match_, &pair_->match, "Match", theme().match)}) {
        TraceImage image = image_of(*scan);
        image.keypoints = scan->first_method_image().keypoints;
        side->image->show_image(
            image, range,
            names_.value(side == &query_ ? 0 : 1, qformat("{} {}", name, scan->number)) +
                qformat(" · {} keypoints", image.keypoints.size()),
            colour);
    }
    const auto inlier = std::ranges::find(lines_->pairs, true, &Correspondence::is_inlier);
    pick(true, inlier != lines_->pairs.end() ? inlier->query : 0);
}

void MatchesView::pick(bool of_query, int keypoint) {
    // Several query keypoints may share one partner; an inlier among them goes first.
    std::optional<Correspondence>& chosen = lines_->picked = std::nullopt;
    for (const Correspondence& pair : lines_->pairs) {
        if ((of_query ? pair.query : pair.match) == keypoint && !(chosen && chosen->is_inlier))
            chosen = pair;
    }
    const auto own = [&](bool is_query) {
        return is_query == of_query ? std::optional(keypoint) : std::nullopt;
    };
    show_side(query_, pair_->query, chosen ? chosen->query : own(true), false, "query",
              theme().query);
    show_side(match_, pair_->match, chosen ? chosen->match : own(false),
              chosen && chosen->half_turned, "match", theme().match);

    const auto inliers = std::ranges::count(lines_->pairs, true, &Correspondence::is_inlier);
    const char* verdict = !chosen             ? "has no partner"
                          : chosen->is_inlier ? "is an inlier"
                                              : "is an outlier";
    caption_->setText(qformat("{} inliers (solid), {} outliers (dashed); the picked one {}",
                              inliers, std::ssize(lines_->pairs) - inliers, verdict));
    caption_->setToolTip(qformat("At most {} lines of each kind are drawn", kMostLines));
    lines_->update();
}

void MatchesView::show_side(const Side& side, const InspectedScan& scan,
                            std::optional<int> keypoint, bool half_turned, const QString& name,
                            const QColor& colour) {
    const TraceImage& image = scan.first_method_image();
    const bool exists =
        image.keypoint_detail && keypoint && *keypoint < std::ssize(image.keypoints);
    side.patch->setVisible(exists);
    side.histograms->setVisible(exists);
    side.image->mark_patch(std::nullopt);
    if (!exists) return;
    const KeypointDetail detail = image.keypoint_detail(*keypoint, half_turned);
    side.patch->show_image(detail.patch, colour_range({&detail.patch}),
                           "Patch · " + name + (half_turned ? ", turned 180°" : ""), colour);
    side.histograms->show_histograms(detail, "Histograms · " + name, colour);
    side.image->mark_patch(
        ImageView::Patch{*keypoint, detail.direction_deg, detail.patch.rows.to, colour});
}

}  // namespace loopscope::ui
