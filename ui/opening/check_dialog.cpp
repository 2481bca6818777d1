#include "ui/opening/check_dialog.h"

#include <QDialogButtonBox>
#include <QPlainTextEdit>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "ui/opening/finding_list.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

std::vector<std::string> warnings_of(const Session& session) {
    if (const Result* result = session.result()) return result->warnings;
    return session.study() ? session.study()->drive().warnings : std::vector<std::string>();
}

CheckDialog::CheckDialog(Session& session, Checker& checker, QWidget* parent) : QDialog(parent) {
    setWindowTitle("Data check");
    resize(860, 560);
    auto* findings = new FindingList;
    auto* heading = make_label("Warnings", "heading");
    auto* warnings = new QPlainTextEdit;
    warnings->setReadOnly(true);
    warnings->setFrameShape(QFrame::NoFrame);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    auto* column = new QVBoxLayout(this);
    column->addWidget(findings, 3);
    column->addWidget(heading);
    column->addWidget(warnings, 2);
    column->addWidget(buttons);

    const auto refresh = [=, &session, &checker] {
        findings->show_findings(
            checker.findings(),
            session.study()->drive().recording
                ? "Checking…"
                : "Imitated scans have fixed frames, so there is nothing to check.");
        const std::vector<std::string> lines = warnings_of(session);
        warnings->setPlainText(qt(join(lines, "\n\n")));
        heading->setVisible(!lines.empty());
        warnings->setVisible(!lines.empty());
    };
    connect(&checker, &Checker::changed, this, refresh);
    connect(&session, &Session::result_changed, this, refresh);
    connect(findings, &FindingList::fix_wanted, &checker, &Checker::apply);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    refresh();
}

}  // namespace loopscope::ui
