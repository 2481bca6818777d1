#include "ui/panels/model_row.h"

#include <QBoxLayout>
#include <QFileDialog>
#include <QSettings>

#include "core/base/files.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

ModelRow::ModelRow(const Learning& learning, Session& session)
    : learning_(learning),
      session_(session),
      summary_(make_label({}, "muted")),
      save_(new QPushButton("Save…")),
      learn_(new QPushButton("Learn")) {
    const QString noun = qt(learning.noun);
    setToolTip(plain_tooltip(qt(learning.file->help + "\n\n" + learning.file->name)));
    summary_->setObjectName("modelSummary");
    summary_->setWordWrap(true);
    save_->setObjectName("saveModel");
    save_->setToolTip("Save this " + noun + " for use with other drives");
    learn_->setToolTip("Learn a " + noun + " from the open drive again");
    auto* open = new QPushButton("Open…");
    open->setObjectName("openModel");
    open->setToolTip("Use a saved " + noun);

    connect(save_, &QPushButton::clicked, this, [this, noun] {
        const std::string content = session_.result()->model->file_content();
        save_with_dialog(window(),
                         qt(session_.configuration().method) + "-" + noun + qt(kModelExtension),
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
    row->addWidget(make_label(qt(learning.file->label)), 1);
    for (QPushButton* button : {open, save_, learn_}) {
        button->setFocusPolicy(Qt::TabFocus);
        row->addWidget(button);
    }
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 3, 21, 3);
    column->setSpacing(2);
    column->addLayout(row);
    column->addWidget(summary_);
}

void ModelRow::refresh() {
    const Setup& setup = *session_.setup();
    const Result* result = session_.result();
    const bool is_current = result != nullptr && result->model &&
                            result->setup.key(Stage::describe) == setup.key(Stage::describe);
    const std::string file = setup.values[*learning_.file];
    summary_->setText(qt(is_current ? result->model->summary()
                         : file.empty()
                             ? "To be learnt from this drive's scans."
                             : "To be read from " + fs::path(file).filename().string() + "."));
    save_->setVisible(file.empty());
    save_->setEnabled(is_current);
    learn_->setVisible(!file.empty());
}

}  // namespace loopscope::ui
