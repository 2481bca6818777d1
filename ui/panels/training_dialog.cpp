#include "ui/panels/training_dialog.h"

#include <QBoxLayout>
#include <QFileDialog>
#include <QSettings>

#include "core/base/files.h"
#include "core/config/training_parameters.h"
#include "ui/panels/parameter_row.h"
#include "ui/style/text.h"
#include "ui/views/plot/curve_plot.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

TrainingDialog::TrainingDialog(Session& session, QWidget* parent)
    : QDialog(parent),
      trainer_(session),
      form_(make_form(session)),
      loss_(new CurvePlot("Loss")),
      recall_(new CurvePlot("Validation")),
      blank_(make_label({}, "muted")),
      status_(make_label()),
      bar_(new QProgressBar),
      start_(new QPushButton("Start…")),
      resume_(new QPushButton("Resume…")),
      stop_(new QPushButton("Stop")) {
    setWindowTitle("Train " + qt(trainer_.method().title));
    blank_->setObjectName("trainingNotice");
    blank_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    blank_->setWordWrap(true);
    blank_->setAlignment(Qt::AlignCenter);
    status_->setObjectName("trainingStatus");
    status_->setWordWrap(true);
    bar_->setTextVisible(false);
    auto* plots = new QVBoxLayout;
    for (QWidget* view : std::initializer_list<QWidget*>{blank_, loss_, recall_})
        plots->addWidget(view, 1);
    auto* upper = new QHBoxLayout;
    upper->addWidget(form_);
    upper->addLayout(plots, 1);
    auto* column = new QVBoxLayout(this);
    column->addLayout(upper, 1);
    column->addWidget(bar_);
    column->addLayout(make_buttons());
    resize(920, 470);
    connect(&trainer_, &Trainer::changed, this, &TrainingDialog::refresh);
    refresh();
}

QWidget* TrainingDialog::make_form(Session& session) {
    auto* form = new QWidget;
    form->setFixedWidth(330);
    auto* rows = new QVBoxLayout(form);
    rows->setContentsMargins({});
    rows->setSpacing(0);
    for (const ParameterSpec* parameter : training::kParameters) {
        auto* row = new ParameterRow(*parameter, session);
        rows->addWidget(row);
        row->refresh();
        connect(&session, &Session::config_changed, row, &ParameterRow::refresh);
    }
    rows->addStretch();
    return form;
}

QLayout* TrainingDialog::make_buttons() {
    start_->setObjectName("startTraining");
    start_->setToolTip("Asks where to save the weights, and then trains");
    resume_->setObjectName("resumeTraining");
    resume_->setToolTip("Goes on from a checkpoint, which needs the same drive and settings");
    stop_->setObjectName("stopTraining");
    stop_->setToolTip("Saves the weights so far, and uses them");
    connect(start_, &QPushButton::clicked, this, &TrainingDialog::start);
    connect(resume_, &QPushButton::clicked, this, &TrainingDialog::resume);
    connect(stop_, &QPushButton::clicked, this, [this] {
        trainer_.stop();
        refresh();
    });
    auto* row = new QHBoxLayout;
    row->addWidget(status_, 1);
    for (QPushButton* button : {start_, resume_, stop_}) {
        button->setAutoDefault(false);  // Return ends the typing of a number, and starts nothing
        row->addWidget(button);
    }
    return row;
}

void TrainingDialog::start() {
    save_with_dialog(this, qt(trainer_.method().name) + "-network" + qt(kModelExtension),
                     [this](const fs::path& file) { trainer_.start(file, false); });
}

void TrainingDialog::resume() {
    std::error_code ignored;
    if (!trainer_.out().empty() && fs::exists(training::checkpoint_of(trainer_.out()), ignored))
        return trainer_.start(trainer_.out(), true);
    const QString file = QFileDialog::getOpenFileName(
        this, "Resume from a checkpoint",
        QSettings().value("save_folder", QDir::homePath()).toString(),
        qformat("Checkpoints ({})", training::checkpoint_of("*").string()));
    if (!file.isEmpty()) trainer_.start(to_path(file).replace_extension(), true);
}

void TrainingDialog::changeEvent(QEvent* event) {
    // The trainer may have been built while the user was in a terminal.
    if (event->type() == QEvent::ActivationChange) refresh();
    QDialog::changeEvent(event);
}

void TrainingDialog::refresh() {
    const bool running = trainer_.is_running();
    const std::string advice = training::missing_trainer_advice();
    blank_->setText(
        !advice.empty()
            ? qt(advice)
            : "Training learns from the open drive, with its reference poses as labels. "
              "One piece of the drive is held out for validation.\n\nThe loss and the "
              "held-out Recall@1 appear here once it has started.");
    form_->setEnabled(!running);
    for (QPushButton* button : {start_, resume_}) button->setEnabled(!running && advice.empty());
    stop_->setEnabled(running && !trainer_.is_stopping());
    const Progress& progress = trainer_.progress();
    bar_->setVisible(running);
    bar_->setRange(0, static_cast<int>(progress.total));
    bar_->setValue(static_cast<int>(progress.done));
    status_->setText(trainer_.is_stopping() ? "Saving…"
                     : running              ? qt(progress.text())
                                            : trainer_.report());
    plot();
}

void TrainingDialog::plot() {
    TraceCurve loss{.help =
                        "The quadruplet loss plus the weighted yaw loss. It is noisy, as each "
                        "batch imitates another sensor.",
                    .x_quantity = {"step", ""},
                    .y_quantity = {"loss", ""}};
    TraceCurve recall{.help =
                          "Held-out scans, turned and shifted, against other held-out scans and a "
                          "sample of the training ones.",
                      .x_quantity = {"step", ""},
                      .y_quantity = {"held-out Recall@1", ""}};
    for (const training::TrainingPoint& point : trainer_.points()) {
        TraceCurve& curve = point.loss ? loss : recall;
        curve.x.push_back(point.step);
        curve.y.push_back(point.loss.value_or(point.recall_at_1.value_or(0)));
        if (!point.loss) curve.samples.push_back({curve.x.back(), curve.y.back()});
    }
    blank_->setVisible(loss.x.empty());
    for (const auto& [view, curve] : {std::pair(loss_, &loss), std::pair(recall_, &recall)}) {
        view->setVisible(!loss.x.empty());
        view->show_curve(*curve, std::nullopt);
        if (!loss.x.empty()) view->xAxis->setRange(0, 1.02 * loss.x.back());
    }
    if (recall.y.empty()) return;
    recall_->yAxis->setRange(std::min(std::ranges::min(recall.y) - 0.03, 0.8), 1.02);
}

}  // namespace loopscope::ui
