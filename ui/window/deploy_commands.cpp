#include "ui/window/deploy_commands.h"

#include <QMessageBox>
#include <QProgressDialog>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/project/portable_config.h"
#include "core/report/report.h"
#include "ui/style/text.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

DeployCommands::DeployCommands(Session& session, QWidget* window)
    : session_(session), window_(window) {
    connect(&runner_, &JobRunner::failed, &session, &Session::failed);
}

QString DeployCommands::why_not() const {
    if (!session_.study()) return "No drive is open.";
    if (session_.is_busy()) return "The run has not finished yet.";
    return session_.is_incomplete() ? "The run is not complete. Resume it with F5." : "";
}

QString DeployCommands::summary() const {
    return why_not().isEmpty() ? qt(describe_deployment(current_result(), session_.threshold()))
                               : why_not();
}

bool DeployCommands::confirm(const QString& title, std::vector<std::string> warnings) const {
    if (std::string mounting = describe_mounting(session_.study()->drive()); !mounting.empty())
        warnings.push_back(std::move(mounting));
    if (breaks_goal(current_result(), session_.threshold()))
        warnings.insert(warnings.begin(), summary().toStdString());
    if (warnings.empty()) return true;
    QMessageBox box(QMessageBox::NoIcon, title, qt(join(warnings, "\n\n")),
                    QMessageBox::Save | QMessageBox::Cancel, window_);
    box.setTextFormat(Qt::PlainText);
    return box.exec() == QMessageBox::Save;
}

/// A change of the accept rule gives no new result, so the result's own configuration may be
/// behind.
Result DeployCommands::current_result() const {
    Result result = *session_.result();
    result.config = *session_.config();
    return result;
}

void DeployCommands::export_parameters() {
    if (!confirm("The threshold does not meet your goal", {})) return;
    const Result result = current_result();
    save_with_dialog(
        window_, qt(result.config.method->name) + "-tuned.toml",
        [&, study = session_.study(), threshold = session_.threshold()](const fs::path& file) {
            loopscope::export_parameters(*study, result, threshold, file);
        });
}

void DeployCommands::export_for(const SlamSystem& system) {
    const SystemSettings settings = settings_for(system, *session_.config(), session_.threshold());
    if (!confirm(qt("Before you deploy to " + system.title), settings.warnings)) return;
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
