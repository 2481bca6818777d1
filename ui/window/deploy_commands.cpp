#include "ui/window/deploy_commands.h"

#include <QMessageBox>
#include <QProgressDialog>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/report/report.h"
#include "core/study/portable_config.h"
#include "ui/style/text.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

DeployCommands::DeployCommands(Session& session, QWidget* window)
    : session_(session), window_(window) {
    connect(&runner_, &JobRunner::failed, &session, &Session::failed);
}

bool DeployCommands::is_possible() const {
    return session_.result() != nullptr && !session_.is_busy() && !session_.is_incomplete();
}

/// A change of the accept rule gives no new result, so the result's own configuration may be
/// behind.
Result DeployCommands::current_result() const {
    Result result = *session_.result();
    result.config = *session_.config();
    return result;
}

void DeployCommands::export_parameters() {
    const Result result = current_result();
    save_with_dialog(
        window_, qt(result.config.method->name) + "-tuned.toml",
        [&, study = session_.study(), threshold = session_.threshold()](const fs::path& file) {
            loopscope::export_parameters(*study, result, threshold, file);
        });
}

void DeployCommands::export_for(const SlamSystem& system) {
    const SystemSettings settings = settings_for(system, *session_.config(), session_.threshold());
    if (!settings.warnings.empty()) {
        QMessageBox box(QMessageBox::NoIcon, qt("Not all carries over to " + system.title),
                        qt(join(settings.warnings, "\n\n")),
                        QMessageBox::Save | QMessageBox::Cancel, window_);
        box.setTextFormat(Qt::PlainText);
        if (box.exec() != QMessageBox::Save) return;
    }
    save_with_dialog(window_, qt(system.file_name),
                     [&](const fs::path& file) { write_atomically(file, settings.text); });
}

void DeployCommands::export_report() {
    fs::path file;
    const Result result = current_result();
    const auto study = session_.study();
    const double threshold = session_.threshold();
    if (!save_with_dialog(window_, qt(study->drive().name) + "-report.html",
                          [&](const fs::path& chosen) { file = chosen; }))
        return;
    auto* dialog = new QProgressDialog("Writing the report…", "Cancel", 0, 0, window_);
    dialog->setWindowModality(Qt::WindowModal);
    dialog->show();
    runner_.run([=](Job& job) { return make_report(*study, result, threshold, job); },
                [this, file](const std::string& page) {
                    try {
                        write_atomically(file, page);
                    } catch (const std::exception& error) {
                        emit session_.failed(qt(error.what()));
                    }
                });
    connect(dialog, &QProgressDialog::canceled, &runner_, &JobRunner::cancel);
    connect(&runner_, &JobRunner::changed, dialog, [this, dialog] {
        if (!runner_.is_busy()) dialog->deleteLater();
    });
}

}  // namespace loopscope::ui
