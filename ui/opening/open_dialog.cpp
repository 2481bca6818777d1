#include "ui/opening/open_dialog.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QKeyEvent>
#include <QScreen>
#include <algorithm>

#include "core/base/text.h"
#include "core/check/reading_summary.h"
#include "core/project/open_drive.h"
#include "ui/opening/finding_list.h"
#include "ui/opening/preview_row.h"
#include "ui/opening/source_form.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

constexpr const char* kInvitation =
    "Choose a drive's folder, a bag or a log.\n\nKITTI, KITTI-360, MulRan, NCLT, Newer College, "
    "Oxford, "
    "HeLiPR and PointNetVLAD sequences, SLAM dumps, ROS 1 and ROS 2 bags, CARMEN logs, "
    "and folders of .bin, .pcd, .ply, .las, .npy, .xyz or .png scans are recognised.";

}  // namespace

OpenDialog::OpenDialog(const QString& title, const DriveSource& source, UserConfig user_config,
                       QWidget* parent)
    : QDialog(parent),
      configuration_(std::move(user_config)),
      path_(new QLineEdit),
      form_(new SourceForm),
      notice_(make_label()),
      status_(make_label({}, "muted")) {
    setWindowTitle(title);
    resize((0.92 * parent->window()->size()).boundedTo({1400, 900}).expandedTo({900, 560}));
    auto* form_area = new QScrollArea;
    form_area->setWidget(form_);
    form_area->setWidgetResizable(true);
    form_area->setFrameShape(QFrame::NoFrame);
    form_area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    form_area->setFixedWidth(340);
    notice_->setObjectName("notice");
    notice_->setWordWrap(true);
    notice_->setAlignment(Qt::AlignCenter);
    notice_->setMargin(60);
    notice_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* middle = new QHBoxLayout;
    middle->addWidget(form_area);
    middle->addWidget(notice_, 1);
    middle->addWidget(report_ = make_report(), 1);

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
    open_ = buttons->button(QDialogButtonBox::Open);
    open_->setObjectName("open");
    status_->setWordWrap(true);
    auto* bottom = new QHBoxLayout;
    bottom->addWidget(status_, 1);
    bottom->addWidget(buttons);
    auto* column = new QVBoxLayout(this);
    column->addLayout(make_path_row());
    column->addLayout(middle, 1);
    column->addLayout(bottom);

    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(form_, &SourceForm::edited, this, &OpenDialog::reopen);
    connect(form_, &SourceForm::failed, status_, &QLabel::setText);
    connect(&preview_, &DrivePreview::drive_changed, this, &OpenDialog::show_drive);
    connect(&preview_, &DrivePreview::survey_changed, this, &OpenDialog::show_findings);
    connect(&preview_, &DrivePreview::activity_changed, this, [this] {
        status_->setText(preview_.is_opening() ? qt(preview_.progress().text()) : QString());
    });
    connect(findings_, &FindingList::fix_wanted, this, [this](const Fix& fix) {
        DriveSource fixed = form_->source();
        try {
            fix.apply(fixed, configuration_);
        } catch (const std::exception& error) {
            return status_->setText(qt(error.what()));
        }
        form_->set_source(fixed);
        reopen();
    });
    form_->set_source(source);
    reopen();
}

const DriveSource& OpenDialog::source() const {
    return form_->source();
}

/// Return in a field takes its text, and must not open the drive before the preview shows the
/// effect.
void OpenDialog::keyPressEvent(QKeyEvent* event) {
    const bool is_return = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    if (!is_return || !preview_.is_opening()) QDialog::keyPressEvent(event);
}

QLayout* OpenDialog::make_path_row() {
    path_->setObjectName("path");
    path_->setPlaceholderText("The path of a folder, a bag or a log");
    connect(path_, &QLineEdit::editingFinished, this,
            [this] { choose_path(path_->text().trimmed()); });
    auto* row = new QHBoxLayout;
    row->addWidget(path_, 1);
    for (const auto& [name, filter] :
         {std::pair("Folder…", ""),
          std::pair("Bag or log…",
                    "Bags and CARMEN logs (*.bag *.mcap *.db3 *.bag.active *.clf *.log *.clf.* "
                    "*.log.*);;All files (*)")}) {
        auto* button = new QPushButton(name);
        button->setObjectName(name);
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, [this, filter = filter] {
            choose_path(ask_for_path(this, windowTitle(), filter));
        });
        row->addWidget(button);
    }
    return row;
}

QWidget* OpenDialog::make_report() {
    auto* report = new QWidget;
    detected_names_ = make_label({}, "muted");
    detected_ = make_label();
    detected_->setObjectName("detected");
    detected_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    detected_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    findings_ = new FindingList;
    auto* facts = new QHBoxLayout;
    facts->addWidget(detected_names_);
    facts->addWidget(detected_, 1);
    auto* column = new QVBoxLayout(report);
    column->setContentsMargins(6, 0, 0, 0);
    column->addLayout(facts);
    column->addWidget(new PreviewRow(preview_), 6);
    column->addWidget(findings_, 5);
    return report;
}

void OpenDialog::choose_path(const QString& path) {
    if (path.isEmpty() || to_path(path) == source().path) return;
    form_->set_source({drive_holding(to_path(path))});  // what was overruled was the last drive's
    reopen();
}

void OpenDialog::reopen() {
    path_->setText(QFile::decodeName(source().path.c_str()));
    form_->setEnabled(!source().path.empty());
    if (source().path.empty()) {
        show_drive();
    } else {
        preview_.open(source(), configuration_);
    }
}

void OpenDialog::show_drive() {
    const auto& drive = preview_.drive();
    const bool has_failed = !preview_.failure().isEmpty();
    open_->setEnabled(drive != nullptr);
    report_->setVisible(drive && !has_failed);
    notice_->setVisible(!drive || has_failed);
    notice_->setText(source().path.empty() ? kInvitation
                     : has_failed          ? preview_.failure()
                                           : "Opening…");
    if (drive || has_failed) form_->show_recording(preview_.recording().get());
    if (!drive) return;
    std::vector<std::string> names;
    std::vector<std::string> texts;
    for (auto& [name, text] : describe_reading(*drive)) {
        names.push_back(name);
        std::ranges::replace(texts.emplace_back(text), '\n', ' ');
    }
    detected_names_->setText(qt(join(names, "\n")));
    detected_->setText(qt(join(texts, "\n")));
    detected_->setToolTip(plain_tooltip(detected_->text()));
    show_findings();
}

void OpenDialog::show_findings() {
    const Drive& drive = *preview_.drive();
    std::vector<Finding> findings;
    if (const auto& survey = preview_.survey())
        findings = find_issues(drive, *survey, configuration_);
    for (const std::string& warning : drive.warnings)
        findings.push_back({"reading", Finding::Level::note, warning});
    findings_->show_findings(
        std::move(findings),
        drive.recording ? "Checking…"
                        : "Imitated scans have fixed frames, so there is nothing to check.");
}

}  // namespace loopscope::ui
