#include "ui/panels/verdict_panel.h"

#include <QEvent>
#include <QScrollArea>
#include <QSettings>

#include "core/base/text.h"
#include "core/base/units.h"
#include "core/diagnosis/verdict.h"
#include "ui/panels/relative_score_box.h"
#include "ui/panels/remedy_list.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

using Figures = std::vector<std::pair<QString, QString>>;

QString pose_text(const Pose& pose, bool has_translation) {
    const Pose2 planar = to_planar(pose);
    if (!has_translation) return qformat("yaw {}°", fixed(planar.yaw_deg, 1));
    const int decimals = std::hypot(planar.x, planar.y) < 50 ? 2 : 0;
    return qformat("({}, {}) m, {}°", fixed(planar.x, decimals), fixed(planar.y, decimals),
                   fixed(planar.yaw_deg, 1));
}

Figures figures_of(const PairInspection& pair) {
    Figures figures = {{"Distance", std::isnan(pair.comparison.distance) ? "waiting for the model"
                                    : std::isinf(pair.comparison.distance)
                                        ? "none"
                                        : qformat("{:.4f}", pair.comparison.distance)}};
    const auto& estimate = pair.estimate;
    figures.emplace_back(
        "Estimated pose",
        estimate ? pose_text(estimate->T_match_query, estimate->has_translation) : "none");
    if (pair.refined)
        figures.emplace_back("Refined pose", pose_text(pair.refined->T_target_source, true));
    if (pair.refined) {
        const FitQuality& fit = pair.refined->fit;
        figures.emplace_back("Refined overlap, RMSE",
                             qformat("{:.0f} %, {:.2f} m", 100 * fit.overlap, fit.inlier_rmse_m));
        figures.emplace_back("PCL fitness", qformat("{:.3g} m²", fit.fitness_m2));
        figures.emplace_back("Weakest constraint",
                             qformat("{:.2f}, along {:.0f}°", fit.constraint, fit.weak_axis_deg));
    }
    if (pair.reference)
        figures.emplace_back(pair.is_reference_estimated ? "Estimated reference" : "Reference pose",
                             pose_text(*pair.reference, true));
    if (pair.reference && estimate) {
        const PoseError error = pose_error(estimate->T_match_query, *pair.reference);
        figures.emplace_back("Estimate is off by",
                             qt(format_error(error, estimate->has_translation)));
    }
    for (const auto& [quantity, value] : pair.trace.values) {
        const std::string number = fmt::format("{:.{}g}", value, value < 1000 ? 3 : 6);
        figures.emplace_back(qt(quantity.label), qt(with_unit(number, quantity.unit)));
    }
    return figures;
}

}  // namespace

VerdictPanel::VerdictPanel(Inspector& inspector)
    : Panel("Verdict"),
      inspector_(inspector),
      marker_(make_label()),
      headline_(make_label({}, "headline")),
      sentence_(make_label()),
      strip_(new StageStrip),
      further_(make_label()),
      evidence_(make_label({}, "muted")),
      figure_names_(make_label({}, "muted")),
      figure_values_(make_label()),
      query_(new NumberBox(true)),
      match_(new NumberBox(true)),
      best_match_(new QPushButton("Best")),
      true_place_(new QPushButton("True place")) {
    headline_->setObjectName("headline");
    sentence_->setObjectName("sentence");
    sentence_->setWordWrap(true);
    sentence_->setAlignment(Qt::AlignTop);
    evidence_->setObjectName("evidence");
    evidence_->setWordWrap(true);
    headline_->setWordWrap(true);
    for (QLabel* label : {sentence_, figure_values_})
        label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    figure_values_->setToolTip("Poses are those of the query in the match's frame: (x, y), yaw");

    auto* title = new QHBoxLayout;
    title->addWidget(marker_);
    title->addWidget(headline_, 1);
    auto* content = new QWidget;
    content->setObjectName("scrollContent");
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(9, 8, 7, 6);
    column->addLayout(make_pickers());
    column->addLayout(title);
    column->addWidget(sentence_);
    column->addWidget(strip_);
    column->addWidget(new RemedyList(inspector));
    column->addWidget(new RelativeScoreBox(inspector));
    add_details(*column);
    column->addStretch();
    auto* scroll = new QScrollArea;
    scroll->setWidget(content);
    scroll->setWidgetResizable(true);
    scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    set_content(scroll);

    const auto show_selection = [this] {
        show_pickers();
        show_verdict();
    };
    connect(&inspector, &Inspector::selection_changed, this, show_selection);
    connect(&inspector.session(), &Session::result_changed, this, show_selection);
    connect(&inspector.session(), &Session::threshold_changed, this, &VerdictPanel::show_verdict);
    connect(&inspector.session(), &Session::config_changed, this, &VerdictPanel::show_verdict);
    connect(&inspector.diagnoser(), &Diagnoser::changed, this, show_selection);
    connect(&inspector, &Inspector::pair_changed, this, &VerdictPanel::show_figures);
    connect(&inspector, &Inspector::pair_refined, this, &VerdictPanel::show_figures);
}

void VerdictPanel::add_details(QBoxLayout& column) {
    further_->setObjectName("furtherSentences");
    further_->setWordWrap(true);
    further_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* figures = new QHBoxLayout;
    figures->setSpacing(10);
    figures->addWidget(figure_names_);
    figures->addWidget(figure_values_, 1);
    auto* details = new QWidget;
    auto* rows = new QVBoxLayout(details);
    rows->setContentsMargins({});
    rows->addWidget(further_);
    rows->addWidget(evidence_);
    rows->addLayout(figures);
    QToolButton* unfold = make_toggle("Details", "The rest of the verdict, and the pair's figures");
    unfold->setObjectName("verdictDetails");
    unfold->setChecked(QSettings().value("verdict_details", false).toBool());
    details->setVisible(unfold->isChecked());
    connect(unfold, &QToolButton::toggled, details, [details](bool is_unfolded) {
        details->setVisible(is_unfolded);
        QSettings().setValue("verdict_details", is_unfolded);
    });
    add_control(unfold);
    column.addWidget(details);
}

QLayout* VerdictPanel::make_pickers() {
    query_->setObjectName("queryBox");
    query_->setToolTip("The query's scan number; type any");
    match_->setObjectName("matchBox");
    match_->setToolTip("The scan to compare it with; type any");
    match_->setSpecialValueText("none");
    best_match_->setToolTip("Show the query's best match");
    true_place_->setObjectName("truePlace");
    true_place_->setToolTip("Show the keyframe that the query should have found");

    const auto query = [this] { return static_cast<int>(query_->value()); };
    connect(query_, &NumberBox::valueChanged, this, [this, query] {
        const auto& selection = inspector_.selection();
        inspector_.select({query(), selection ? selection->match : std::nullopt});
    });
    connect(match_, &NumberBox::valueChanged, this, [this, query](double scan) {
        inspector_.select(
            {query(), scan >= 0 ? std::optional(static_cast<int>(scan)) : std::nullopt});
    });
    connect(best_match_, &QPushButton::clicked, this,
            [this, query] { inspector_.select({query()}); });
    connect(true_place_, &QPushButton::clicked, this, [this] {
        if (const Loop* loop = inspector_.loop()) inspector_.select({loop->query, true_place()});
    });

    auto* row = new QHBoxLayout;
    row->setSpacing(5);
    for (NumberBox* box : {query_, match_}) {
        box->setMinimumWidth(50);
        box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        row->addWidget(box, 1);
        if (box == query_) row->addWidget(make_label("→", "muted"));
    }
    for (QPushButton* button : {best_match_, true_place_}) {
        button->setFocusPolicy(Qt::TabFocus);
        row->addWidget(button);
    }
    return row;
}

int VerdictPanel::true_place() const {
    const Failure* failure = inspector_.failure();
    const Loop* loop = inspector_.loop();
    if (failure != nullptr && loop != nullptr && failure->true_place >= 0 &&
        failure->true_place != loop->match)
        return failure->true_place;
    return loop != nullptr && loop->is_revisit ? loop->nearest.scan : -1;
}

void VerdictPanel::show_pickers() {
    const auto& study = inspector_.session().study();
    if (!study) return;
    const QSignalBlocker quiet_query(query_);
    const QSignalBlocker quiet_match(match_);
    query_->setRange(0, static_cast<double>(study->drive().scans.size() - 1));
    match_->setRange(-1, static_cast<double>(study->database_drive().scans.size() - 1));
    const auto& selection = inspector_.selection();
    query_->show_value(selection ? selection->query : 0);
    match_->show_value(inspector_.match().value_or(-1));
    const Loop* loop = inspector_.loop();
    best_match_->setEnabled(loop != nullptr && selection && selection->match);
    true_place_->setEnabled(true_place() >= 0 && inspector_.match() != true_place());
}

void VerdictPanel::show_verdict() {
    const Session& session = inspector_.session();
    const bool is_due = session.result_is_of_another_method();
    const Loop* loop = is_due ? nullptr : inspector_.loop();
    const Failure* failure = loop != nullptr ? inspector_.failure() : nullptr;
    const auto remarks = failure != nullptr && failure->evidence ? failure->evidence->remarks()
                                                                 : std::vector<std::string>();
    evidence_->setText(qt(join(remarks, " ")));
    evidence_->setVisible(!remarks.empty());
    marker_->setVisible(loop != nullptr);
    further_->setVisible(loop != nullptr);
    strip_->show_marks(loop != nullptr
                           ? stage_marks(*loop, session.threshold(), session.result()->config)
                           : std::vector<StageMark>());
    if (loop == nullptr) {
        const bool judged = !is_due && session.result() != nullptr && inspector_.selection();
        headline_->setText(judged ? "Not a keyframe" : "No verdict yet");
        sentence_->setText(
            is_due   ? qt(session.config()->method->title) + " has not run on the whole drive yet."
            : judged ? "Only keyframes are judged, but any two scans can be compared." +
                           remark_on_label()
                     : "Pick a loop once there are some, or type any two scan numbers above.");
        return;
    }
    const Outcome outcome = session.outcome(*loop);
    marker_->setPixmap(marker_of(outcome, 6, devicePixelRatioF()));
    const QString kind =
        outcome == Outcome::no_loop && (failure != nullptr || !session.result()->has_figures())
            ? "No loop"
            : title_of(*loop, outcome);
    const QString cause = failure != nullptr ? qt(names_of(failure->cause).title) : QString();
    headline_->setText(failure != nullptr ? kind + ": " + cause.left(1).toLower() + cause.mid(1)
                                          : kind);
    QString text =
        qt(failure != nullptr ? failure->message
                              : verdict_on(*loop, session.threshold(), session.result()->config));
    if (loop->consistency) text += " " + qt(consistency_sentence(*loop));
    QString sentence = text.section(". ", 0, 0, QString::SectionIncludeTrailingSep).trimmed();
    further_->setText(text.section(". ", 1));
    further_->setVisible(!further_->text().isEmpty());
    // A doubt must not lie folded away.
    if (loop->second_place >= 0 && outcome != Outcome::missed && outcome != Outcome::no_loop)
        sentence += qformat(" Scan {} fits nearly as well.", loop->second_place);
    if (const auto shown = inspector_.match(); shown && *shown != loop->match) {
        sentence +=
            qformat("\nThe views and the details are of scan {}, which you picked.", *shown) +
            remark_on_label();
    }
    sentence_->setText(sentence);
}

QString VerdictPanel::remark_on_label() const {
    const UserConfig& user_config = inspector_.session().user_config();
    const ScanPair pair(inspector_.selection().value_or(Selection{-1}).query,
                        inspector_.match().value_or(-1));
    const auto label = user_config.labels.find(pair);
    if (label == user_config.labels.end()) return {};
    return user_config.graph_edits.added.contains(pair) ? " You added this pair as a loop."
           : label->second                              ? " You labelled this pair true."
                                                        : " You labelled this pair false.";
}

void VerdictPanel::show_figures() {
    QStringList names;
    QStringList values;
    for (const auto& [name, value] :
         inspector_.pair() ? figures_of(*inspector_.pair()) : Figures()) {
        names << name;
        values << value;
    }
    figure_names_->setText(names.join('\n'));
    figure_values_->setText(values.join('\n'));
}

void VerdictPanel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) show_verdict();
    Panel::changeEvent(event);
}

}  // namespace loopscope::ui
