#include "ui/panels/pair/method_card.h"

#include <QBoxLayout>

#include "core/config/method_registry.h"
#include "core/diagnosis/verdict.h"
#include "core/project/placement.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

QString pair_figures(const PairInspection& pair, const Result* result) {
    const double distance = pair.comparison.distance;
    std::string text =
        std::isfinite(distance) ? "Distance " + format_distance(distance) : "No distance yet";
    // A lone pair has no relative score.
    if (const Threshold threshold = result != nullptr ? threshold_of(*result) : Threshold();
        result != nullptr && threshold.score == Score::raw && std::isfinite(distance))
        text += fmt::format(" {} {}", distance <= threshold.value ? "≤" : ">",
                            format_distance(threshold.value));
    if (!pair.estimate) return qt(text + "; no pose");
    if (!pair.reference) return qt(text + "; " + format_pose(*pair.estimate));
    return qt(text + "; off by " +
              format_error(pose_error(pair.estimate->T_match_query, *pair.reference),
                           pair.estimate->has_translation));
}

/// For a pair that is not the method's own best match.
QString remark_on_pair(const Study& study, std::optional<int> match, const Loop& loop,
                       const Result& result) {
    std::string text;
    if (const ReferencePoses poses = study.reference(result.estimate.get());
        !poses.empty() && match && *match < std::ssize(poses.database))
        text = fmt::format("These scans are {:.1f} m apart. ",
                           place_distance_m(poses.queries[loop.query], poses.database[*match],
                                            result.config.values));
    if (!loop.has_match()) return qt(text + "It has no match for this query.");
    return qt(text + fmt::format("It prefers scan {}, at {}: ", loop.match,
                                 format_distance(loop.distance))) +
           title_of(loop, outcome_of(loop, threshold_of(result))).toLower() + ".";
}

}  // namespace

MethodCard::MethodCard(PairSurvey& survey)
    : survey_(survey),
      title_(new ElidedLabel("heading")),
      marker_(make_label()),
      outcome_(make_label()),
      stage_(new QComboBox),
      figures_(new ElidedLabel),
      sentence_(make_label({}, "muted")),
      pictures_(new QStackedWidget),
      query_(new ImageView("query")),
      match_(new ImageView("match")),
      matches_(new MatchesView),
      notice_(make_label({}, "muted")) {
    setProperty("role", "card");
    outcome_->setObjectName("outcome");
    figures_->setObjectName("pairFigures");
    figures_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    sentence_->setObjectName("pairSentence");
    sentence_->setWordWrap(true);
    sentence_->setAlignment(Qt::AlignTop);
    sentence_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    sentence_->setFixedHeight(2 * fontMetrics().lineSpacing());
    stage_->setFocusPolicy(Qt::TabFocus);
    stage_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(stage_, &QComboBox::activated, this, &MethodCard::show_images);

    auto* images = new QWidget;
    auto* sides = new QHBoxLayout(images);
    sides->setContentsMargins({});
    sides->setSpacing(0);
    for (ImageView* view : {query_, match_}) {
        sides->addWidget(view, 1);
        connect(view, &AxesView::readout, &survey.inspector(), &Inspector::readout);
    }
    AxesView::share_axes(query_, match_);
    matches_->set_enlarged(false);
    connect(matches_, &MatchesView::readout, &survey.inspector(), &Inspector::readout);
    notice_->setAlignment(Qt::AlignCenter);
    notice_->setWordWrap(true);
    for (QWidget* page : std::initializer_list<QWidget*>{images, matches_, notice_})
        pictures_->addWidget(page);
    pictures_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);

    auto* heading = new QHBoxLayout;
    heading->addWidget(title_);
    heading->addSpacing(6);
    heading->addWidget(marker_);
    heading->addWidget(outcome_, 1);
    heading->addWidget(stage_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(8, 5, 6, 4);
    column->setSpacing(2);
    column->addLayout(heading);
    column->addWidget(sentence_);
    column->addWidget(figures_);
    column->addWidget(pictures_, 1);
}

void MethodCard::show_opinion(const PairSurvey::Opinion& opinion, bool turns_query) {
    const bool is_new = opinion.pair != opinion_.pair ||
                        opinion.entry.label != opinion_.entry.label || turns_query != turns_query_;
    opinion_ = opinion;
    turns_query_ = turns_query;
    setObjectName(opinion.entry.label);
    title_->set_text(opinion.entry.label);
    show_verdict();
    figures_->set_text(opinion.pair && opinion.is_current
                           ? pair_figures(*opinion.pair, opinion.entry.result.get())
                       : opinion.failure.isEmpty() ? "Comparing the pair…"
                                                   : "");
    notice_->setText(opinion.failure);
    if (!is_new) return;
    offer_stages();
    show_images();
}

void MethodCard::show_verdict() {
    const Result* result = opinion_.entry.result.get();
    const int query = survey_.inspector().selection().value_or(Selection()).query;
    const Loop* loop = result != nullptr ? result->loop_of(query) : nullptr;
    const bool is_its_match = loop != nullptr && loop->match == survey_.inspector().match();
    marker_->setVisible(is_its_match);
    outcome_->clear();
    if (result == nullptr) {
        sentence_->setText("No verdict on the drive: " +
                           survey_.comparison().state_of(opinion_.entry));
    } else if (loop == nullptr) {
        sentence_->setText(qformat("Scan {} is not a keyframe, so it has no verdict.", query));
    } else if (!is_its_match) {
        outcome_->setText("Not its best match");
        sentence_->setText(remark_on_pair(*survey_.inspector().session().study(),
                                          survey_.inspector().match(), *loop, *result));
    } else {
        const Outcome outcome = outcome_of(*loop, threshold_of(*result));
        marker_->setPixmap(marker_of(outcome, 5, devicePixelRatioF()));
        outcome_->setText(title_of(*loop, outcome));
        sentence_->setText(qt(verdict_on(*loop, threshold_of(*result), result->config)));
    }
    sentence_->setToolTip(plain_tooltip(sentence_->text()));
}

void MethodCard::offer_stages() {
    stage_->setVisible(opinion_.pair != nullptr);
    if (!opinion_.pair) return;
    const QString chosen = stage_->currentText();
    stage_->clear();
    for (const TraceImage& image : opinion_.pair->query.trace.images)
        stage_->addItem(qt(image.name));
    stage_->setCurrentText(qt(opinion_.pair->query.first_method_image().name));
    stage_->setCurrentText(qt(find_method(opinion_.entry.user_config.method).key_image));
    stage_->setCurrentText(chosen);
}

void MethodCard::show_images() {
    if (!opinion_.pair || stage_->currentIndex() < 0) return pictures_->setCurrentWidget(notice_);
    const PairInspection& pair = *opinion_.pair;
    const auto stage = static_cast<std::size_t>(stage_->currentIndex());
    const TraceImage& query = pair.query.trace.images.at(stage);
    const TraceImage& match = pair.match.trace.images.at(stage);
    const double turn_deg = turns_query_ ? turn_to_match_deg(pair) : 0;
    if (pair.trace.correspondences && query.from_above) {
        matches_->show_pair(opinion_.pair, stage);
        matches_->set_query_turn(turn_deg);
        return pictures_->setCurrentWidget(matches_);
    }
    const auto range = colour_range({&query, &match});
    query_->set_turn(turn_deg);
    query_->show_image(query, range, qformat("Query {}", pair.query.number), theme().query);
    match_->show_image(match, range, qformat("Match {}", pair.match.number), theme().match);
    pictures_->setCurrentIndex(0);
}

}  // namespace loopscope::ui
