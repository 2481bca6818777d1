#include "ui/panels/parameters_panel.h"

#include <algorithm>

#include "core/evaluation/named_protocols.h"
#include "ui/panels/training_dialog.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

/// The protocol's parameters act at several stages, but belong together; so do the
/// gates and verification.
Stage section_of(const ParameterSpec* parameter) {
    if (parameter->name.starts_with("gate.")) return Stage::verify;
    return is_protocol_parameter(parameter->name) ? Stage::judge : parameter->stage;
}

QString title_of(Stage section) {
    const QString name = section == Stage::judge ? "protocol" : qt(stage_name(section));
    return name.left(1).toUpper() + name.mid(1);
}

}  // namespace

ParametersPanel::ParametersPanel(Session& session)
    : Panel("Parameters"),
      session_(session),
      scroll_(new QScrollArea),
      reset_all_(make_icon_button("reset", "Go back to the preset's values for all parameters")),
      key_(make_label({}, "muted")),
      folded_{title_of(Stage::verify)} {
    scroll_->setWidgetResizable(true);
    scroll_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroll_->setMinimumWidth(286);
    set_content(scroll_);
    key_->setToolTip("A dot marks a value that the preset chose; its tooltip says why");
    add_control(key_, 1);
    add_control(reset_all_);
    connect(reset_all_, &QToolButton::clicked, this, [this] {
        UserConfig user_config = session_.user_config();
        user_config.overrides = {};
        if (const std::string file = session_.user_config().overrides[kAuditFile]; !file.empty())
            user_config.overrides.set(kAuditFile, file);
        session_.edit(user_config, "reset of all parameters");
    });
    connect(&session, &Session::config_changed, this, &ParametersPanel::refresh);
    connect(&session, &Session::result_changed, this, &ParametersPanel::refresh);
}

void ParametersPanel::refresh() {
    const ResolvedConfig* config = session_.config();
    if (config == nullptr) return;
    if (std::exchange(shown_, config->parameters) != config->parameters) rebuild();
    for (ParameterRow* row : rows_) row->refresh();
    if (model_row_ != nullptr) model_row_->refresh();
    reset_all_->setEnabled(!config->user_config.overrides.entries().empty());
    key_->setText(config->choices.empty() ? QString()
                                          : qformat("• set by {}", config->user_config.preset));
}

void ParametersPanel::rebuild() {
    ParameterList parameters = shown_;
    std::erase(parameters, &kAuditFile);   // set from the File menu
    std::erase(parameters, &kRobustLoss);  // and in the Map workspace
    std::ranges::stable_sort(parameters, {}, section_of);
    auto* content = new QWidget;
    content->setObjectName("scrollContent");
    auto* form = new QVBoxLayout(content);
    form->setContentsMargins(6, 2, 2, 6);
    form->setSpacing(0);
    rows_.clear();
    model_row_ = nullptr;
    const std::optional<ModelTraining>& model_training = session_.config()->method->model_training;
    QBoxLayout* section = nullptr;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        if (i == 0 || section_of(parameters[i]) != section_of(parameters[i - 1])) {
            section = add_section(title_of(section_of(parameters[i])), *form);
        }
        if (model_training && parameters[i] == model_training->file) {
            section->addWidget(model_row_ = new ModelRow(*model_training, session_));
            connect(model_row_, &ModelRow::training_wanted, this, &ParametersPanel::show_training);
        } else {
            section->addWidget(rows_.emplace_back(new ParameterRow(*parameters[i], session_)));
        }
    }
    form->addStretch();
    scroll_->setWidget(content);
}

void ParametersPanel::show_training() {
    auto* dialog = findChild<TrainingDialog*>();
    if (dialog == nullptr) dialog = new TrainingDialog(session_, this);
    dialog->show();
    dialog->raise();
}

QBoxLayout* ParametersPanel::add_section(const QString& title, QBoxLayout& form) {
    auto* body = new QWidget;
    auto* rows = new QVBoxLayout(body);
    rows->setContentsMargins(4, 0, 0, 2);
    rows->setSpacing(0);

    QToolButton* heading = make_toggle(title, "Fold or unfold");
    heading->setProperty("role", "section");
    heading->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    heading->setIconSize({11, 11});
    form.addWidget(heading);
    form.addWidget(body);
    const auto unfold = [this, heading, body, title](bool open) {
        body->setVisible(open);
        heading->setIcon(icon(open ? "down" : "next"));
        folded_.erase(title);
        if (!open) folded_.insert(title);
    };
    heading->setChecked(!folded_.contains(title));
    unfold(heading->isChecked());
    connect(heading, &QToolButton::toggled, this, unfold);
    return rows;
}

}  // namespace loopscope::ui
