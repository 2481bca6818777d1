#include "ui/panels/model_row.h"

#include <QBoxLayout>
#include <QFileDialog>
#include <QSettings>

#include "core/base/files.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

ModelRow::ModelRow(const ModelTraining& model_training, Session& session)
    : learning_(model_training),
      session_(session),
      is_trained_apart_(model_training.has_trainer),
      summary_(make_label({}, "muted")),
      save_(new QPushButton("Save…")),
      learn_(new QPushButton(is_trained_apart_ ? "Shipped" : "Learn")) {
    const QString noun = qt(model_training.noun);
    setToolTip(plain_tooltip(qt(model_training.file->help + "\n\n" + model_training.file->name)));
    summary_->setObjectName("modelSummary");
    summary_->setWordWrap(true);
    save_->setObjectName("saveModel");
    save_->setToolTip("Save this " + noun + " for use with other drives");
    learn_->setToolTip(is_trained_apart_ ? "Go back to the shipped " + noun
                                         : "Learn a " + noun + " from the open drive again");
    auto* train = new QPushButton("Train…");
    train->setObjectName("trainModel");
    train->setToolTip("Train a " + noun + " on the open drive");
    connect(train, &QPushButton::clicked, this, &ModelRow::training_wanted);
    auto* open = new QPushButton("Open…");
    open->setObjectName("openModel");
    open->setToolTip("Use a saved " + noun);

    connect(save_, &QPushButton::clicked, this, [this, noun] {
        const std::string content = session_.result()->model->file_content();
        save_with_dialog(window(),
                         qt(session_.user_config().method) + "-" + noun + qt(kModelExtension),
                         [&](const fs::path& file) { write_atomically(file, content); });
    });
    connect(open, &QPushButton::clicked, this, [this, noun] {
        const QString file = QFileDialog::getOpenFileName(
            window(), "Open a " + noun,
            QSettings().value("save_folder", QDir::homePath()).toString(),
            qformat("Saved models (*{})", kModelExtension));
        if (!file.isEmpty()) session_.set_parameter(*learning_.file, to_path(file).string());
    });
    connect(learn_, &QPushButton::clicked, this,
            [this] { session_.reset_parameter(*learning_.file); });

    auto* row = new QHBoxLayout;
    row->setSpacing(5);
    row->addWidget(make_label(qt(model_training.file->label)), 1);
    for (QPushButton* button : {open, train, save_, learn_}) {
        button->setFocusPolicy(Qt::TabFocus);
        row->addWidget(button);
    }
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 3, 21, 3);
    column->setSpacing(2);
    column->addLayout(row);
    column->addWidget(summary_);
    train->setVisible(is_trained_apart_);
}

void ModelRow::refresh() {
    const ResolvedConfig& config = *session_.config();
    setVisible(config.values.holds(learning_.file->only_if));
    const Result* result = session_.result();
    const bool is_current = result != nullptr && result->model &&
                            result->config.key(Stage::describe) == config.key(Stage::describe);
    const std::string file = config.values[*learning_.file];
    summary_->setText(
        qt(is_current ? result->model->summary()
           : file.empty()
               ? (is_trained_apart_ ? "The shipped one." : "To be learnt from this drive's scans.")
               : "To be read from " + fs::path(file).filename().string() + "."));
    save_->setVisible(file.empty() && !is_trained_apart_);
    save_->setEnabled(is_current);
    learn_->setVisible(!file.empty());
}

}  // namespace loopscope::ui
