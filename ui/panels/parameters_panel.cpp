#include "ui/panels/parameters_panel.h"

#include <algorithm>

#include "core/evaluation/named_protocols.h"
#include "ui/panels/training_dialog.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr const char* kMainSection = "Main";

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

/// Every word must occur in the parameter's name, label or help.
bool is_found(const ParameterSpec& parameter, const QStringList& words) {
    const QString text = qt(parameter.name + " " + parameter.label + " " + parameter.help);
    return std::ranges::all_of(
        words, [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
}

}  // namespace

ParametersPanel::ParametersPanel(Session& session)
    : Panel("Parameters"),
      session_(session),
      search_(new QLineEdit),
      pinned_(new QVBoxLayout),
      scroll_(new QScrollArea),
      reset_all_(make_icon_button("reset", "Go back to the preset's values for all parameters")),
      key_(make_label({}, "muted")),
      unfolded_{kMainSection} {
    search_->setObjectName("parameterSearch");
    search_->setPlaceholderText("Search parameters (Ctrl+F)");
    search_->setClearButtonEnabled(true);
    search_->setFocusPolicy(Qt::ClickFocus);
    connect(search_, &QLineEdit::textChanged, this, &ParametersPanel::show_sections);
    connect(search_, &QLineEdit::returnPressed, this, qOverload<>(&QWidget::setFocus));
    addAction("Search parameters", QKeySequence::Find, this, [this] {
        search_->setFocus();
        search_->selectAll();
    });
    pinned_->setContentsMargins(10, 5, 12, 3);
    pinned_->setSpacing(2);
    pinned_->addWidget(search_);
    scroll_->setWidgetResizable(true);
    scroll_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    scroll_->setMinimumWidth(302);
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(pinned_);
    column->addWidget(scroll_, 1);
    set_content(content);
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
    for (ParameterRow* row : pinned_rows_) row->refresh();
    show_sections();
    if (model_row_ != nullptr) model_row_->refresh();
    reset_all_->setEnabled(!config->user_config.overrides.entries().empty());
    key_->setText(config->choices.empty() ? QString()
                                          : qformat("• set by {}", config->user_config.preset));
}

void ParametersPanel::rebuild() {
    const ResolvedConfig& config = *session_.config();
    for (ParameterRow* row : std::exchange(pinned_rows_, {})) delete row;
    const ParameterList pinned = {config.method->threshold, config.method->relative_threshold,
                                  &kAcceptRule, &kAcceptScore};
    for (const ParameterSpec* parameter : pinned)
        pinned_->addWidget(pinned_rows_.emplace_back(new ParameterRow(*parameter, session_)));

    auto* content = new QWidget;
    content->setObjectName("scrollContent");
    auto* form = new QVBoxLayout(content);
    form->setContentsMargins(6, 2, 2, 6);
    form->setSpacing(0);
    sections_.clear();
    model_row_ = nullptr;
    const ParameterList main = config.main_parameters();
    add_section(kMainSection, main, *form);
    std::map<Stage, ParameterList> by_section;
    for (const ParameterSpec* parameter : shown_) {
        // The audit is set from the File menu, and the pose graph in the Map workspace.
        if (parameter != &kAuditFile && parameter != &kRobustLoss && parameter != &kUseFixes &&
            std::ranges::count(main, parameter) + std::ranges::count(pinned, parameter) == 0)
            by_section[section_of(parameter)].push_back(parameter);
    }
    for (const auto& [section, parameters] : by_section)
        add_section(title_of(section), parameters, *form);
    form->addWidget(no_match_ =
                        make_label("No other parameter in force has these words.", "muted"));
    no_match_->setWordWrap(true);
    form->addStretch();
    scroll_->setWidget(content);
}

void ParametersPanel::add_section(const QString& title, const ParameterList& parameters,
                                  QBoxLayout& form) {
    Section& section =
        sections_.emplace_back(Section{title, make_toggle(title, "Fold or unfold"), new QWidget});
    section.heading->setObjectName("section " + title);
    section.heading->setProperty("role", "section");
    section.heading->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    section.heading->setIconSize({11, 11});
    section.heading->setCheckable(false);
    form.addWidget(section.heading);
    form.addWidget(section.body);
    connect(section.heading, &QToolButton::clicked, this, [this, title] {
        if (unfolded_.erase(title) == 0) unfolded_.insert(title);
        show_sections();
    });
    auto* rows = new QVBoxLayout(section.body);
    rows->setContentsMargins(4, 0, 0, 2);
    rows->setSpacing(0);
    const std::optional<ModelTraining>& model_training = session_.config()->method->model_training;
    for (const ParameterSpec* parameter : parameters) {
        if (model_training && parameter == model_training->file) {
            rows->addWidget(model_row_ = new ModelRow(*model_training, session_));
            connect(model_row_, &ModelRow::training_wanted, this, &ParametersPanel::show_training);
        } else {
            rows->addWidget(section.rows.emplace_back(new ParameterRow(*parameter, session_)));
        }
    }
}

/// A search unfolds whatever it finds. A folded section counts the values that the user set in it.
void ParametersPanel::show_sections() {
    const ResolvedConfig* config = session_.config();
    if (config == nullptr) return;
    const QStringList words = search_->text().split(' ', Qt::SkipEmptyParts);
    bool has_match = false;
    for (const Section& section : sections_) {
        int found = 0;
        int changed = 0;
        for (ParameterRow* row : section.rows) {
            row->set_filtered_out(!is_found(row->parameter(), words));
            row->refresh();
            found += row->isHidden() ? 0 : 1;
            changed += config->user_config.overrides.contains(row->parameter()) ? 1 : 0;
        }
        if (model_row_ != nullptr && model_row_->parentWidget() == section.body &&
            config->method->model_training)
            found += is_found(*config->method->model_training->file, words) ? 1 : 0;
        const bool is_open = found > 0 && (!words.isEmpty() || unfolded_.contains(section.title));
        section.body->setVisible(is_open);
        section.heading->setVisible(found > 0);
        section.heading->setIcon(icon(is_open ? "down" : "next"));
        section.heading->setText(
            section.title + (changed > 0 && !is_open ? qformat(" ({} set by you)", changed) : ""));
        has_match |= found > 0;
    }
    no_match_->setVisible(!has_match);
}

void ParametersPanel::show_training() {
    auto* dialog = findChild<TrainingDialog*>();
    if (dialog == nullptr) dialog = new TrainingDialog(session_, this);
    dialog->show();
    dialog->raise();
}

}  // namespace loopscope::ui
