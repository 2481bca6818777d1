#include "ui/window/status_bar.h"

#include <QHBoxLayout>
#include <algorithm>

#include "core/base/text.h"
#include "core/diagnosis/verdict.h"
#include "ui/opening/check_dialog.h"
#include "ui/style/text.h"

namespace loopscope::ui {

StatusBar::StatusBar(Inspector& inspector, CompareSession& comparison, Checker& checker)
    : session_(inspector.session()),
      comparison_(comparison),
      checker_(checker),
      progress_(new QProgressBar),
      stop_or_resume_(new QToolButton),
      activity_(new ElidedLabel("muted")),
      figures_(new ElidedLabel),
      warnings_(make_icon_button("warning", "What was noticed in the data")) {
    setSizeGripEnabled(false);
    progress_->setTextVisible(false);
    progress_->setFixedWidth(90);
    stop_or_resume_->setObjectName("stopOrResume");
    stop_or_resume_->setFocusPolicy(Qt::NoFocus);
    figures_->setObjectName("figures");
    warnings_->setObjectName("warnings");
    warnings_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    auto* readout = new ElidedLabel;
    readout->setObjectName("readout");
    readout->setContentsMargins(0, 0, 8, 0);
    readout->setAlignment(Qt::AlignRight | Qt::AlignVCenter);

    // Fixed shares, so that changing text does not lay the window out again.
    auto* job = new QWidget;
    auto* row = new QHBoxLayout(job);
    row->setContentsMargins(8, 0, 0, 0);
    row->addWidget(progress_);
    row->addWidget(stop_or_resume_);
    row->addWidget(activity_, 1);
    job->setMinimumHeight(22);
    for (QWidget* part : std::initializer_list<QWidget*>{job, figures_, readout}) {
        part->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        addPermanentWidget(part, part == job ? 9 : part == figures_ ? 7 : 6);
    }
    addPermanentWidget(warnings_);

    connect(&inspector, &Inspector::readout, readout, &ElidedLabel::set_text);
    connect(&comparison, &CompareSession::readout, readout, &ElidedLabel::set_text);
    connect(&comparison, &CompareSession::activity_changed, this, &StatusBar::show_activity);
    connect(&session_, &Session::activity_changed, this, &StatusBar::show_activity);
    connect(&session_, &Session::config_changed, this, &StatusBar::show_figures);
    connect(&session_, &Session::result_changed, this, &StatusBar::show_figures);
    connect(warnings_, &QToolButton::clicked, this, &StatusBar::show_check);
    connect(&checker, &Checker::changed, this, &StatusBar::count_warnings);
    connect(&session_, &Session::result_changed, this, &StatusBar::count_warnings);
    connect(stop_or_resume_, &QToolButton::clicked, this,
            [this] { is_busy() ? cancel() : resume(); });
    show_activity();
    show_figures();
    count_warnings();
}

void StatusBar::cancel() {
    if (comparison_.is_watched()) comparison_.set_paused(true);
    session_.cancel();
}

void StatusBar::resume() {
    comparison_.set_paused(false);
    if (session_.is_incomplete()) session_.run();
}

void StatusBar::show_activity() {
    const bool busy = is_busy();
    progress_->setVisible(busy);
    figures_->setVisible(!comparison_.is_watched());
    stop_or_resume_->setVisible(busy || can_resume());
    stop_or_resume_->setText(busy ? "Cancel" : "Resume");
    stop_or_resume_->setToolTip(busy ? "Stop the run (Esc)" : "Finish the run (F5)");
    emit changed();
    if (busy) {
        const Progress& progress =
            session_.is_busy() ? session_.progress() : comparison_.progress();
        progress_->setRange(0, static_cast<int>(progress.total));
        progress_->setValue(static_cast<int>(progress.done));
        activity_->set_text(session_.is_busy() ? qt(progress.text()) : comparison_.activity());
    } else if (can_resume()) {
        activity_->set_text("The run is not complete");
    } else if (const Result* result = session_.result()) {
        const Cost& cost = result->cost;
        activity_->set_text(protocol_line(*session_.study(), *result));
        activity_->setToolTip(activity_->toolTip() +
                              qformat("<p>A keyframe takes {:.2f} ms to describe, {:.2f} ms to "
                                      "retrieve and {:.2f} ms to align.</p>",
                                      cost.describe_ms, cost.retrieve_ms, cost.pose_ms));
    } else {
        activity_->set_text({});
    }
}

void StatusBar::show_figures() {
    const Result* result = session_.result();
    figures_->setEnabled(!session_.result_is_stale());
    if (result == nullptr || session_.result_is_of_another_method()) {
        figures_->set_text({});
        return;
    }
    const OperatingPoint point = result->at(session_.threshold());
    const std::string threshold = format_distance(point.threshold) +
                                  (session_.threshold().score == Score::raw ? "" : " relative");
    const ConsistencyCounts counts = result->consistency_at(session_.threshold());
    if (!result->has_figures())
        return figures_->set_text(qformat("At {}:   {}", threshold, counts.text()));
    figures_->set_text(
        qformat("{}At {}{}:   precision {:.3f}   recall {:.3f}   F1 {:.3f}",
                problem_.empty() ? "" : "Not to be trusted (" + lower_case(problem_) + ").   ",
                threshold, result->is_estimated() ? ", estimated" : "", point.precision(),
                point.recall(), point.f1()));
    if (result->is_checked)
        figures_->setToolTip(
            figures_->toolTip() +
            qformat(
                "<p>The consistency check: {}. It would remove {} true and {} false positives.</p>",
                counts.text(), counts.true_removed, counts.false_removed));
}

void StatusBar::count_warnings() {
    const std::vector<Finding> findings = checker_.findings();
    const std::size_t problems =
        std::ranges::count(findings, Finding::Level::problem, &Finding::level);
    const std::size_t count =
        warnings_of(session_).size() + std::ranges::count_if(findings, [](const Finding& finding) {
            return finding.fix.has_value();
        });
    const auto first = std::ranges::find(findings, Finding::Level::problem, &Finding::level);
    const std::string problem = first == findings.end() ? "" : first->title();
    if (std::exchange(problem_, problem) != problem) show_figures();
    warnings_->setVisible(count + problems > 0);
    warnings_->setText(
        qt(problems > 0 ? counted(problems, "data problem") : counted(count, "warning")));
}

void StatusBar::show_check() {
    auto* dialog = new CheckDialog(session_, checker_, this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

}  // namespace loopscope::ui
