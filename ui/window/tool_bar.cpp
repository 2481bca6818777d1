#include "ui/window/tool_bar.h"

#include <QBoxLayout>
#include <QButtonGroup>

#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/presets.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {

ToolBar::ToolBar(Session& session, const Actions& actions, WorkspaceStack& workspaces)
    : session_(session),
      drive_(new ElidedLabel("heading")),
      facts_(new ElidedLabel("muted")),
      method_(new QComboBox),
      preset_(new QComboBox) {
    setObjectName("toolBar");
    setMovable(false);
    setIconSize({16, 16});
    setContextMenuPolicy(Qt::PreventContextMenu);

    QToolButton* open = make_icon_button("open", "Open a drive, a project or the sample");
    open->setText("Open");
    open->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    open->setPopupMode(QToolButton::InstantPopup);
    open->setMenu(actions.open_menu);
    addWidget(open);
    addAction(actions.save);
    addSeparator();
    add_workspace_tabs(workspaces);
    addSeparator();
    addActions({actions.undo, actions.redo});

    const auto shared_items = this->actions().size();
    addSeparator();
    add_choosers();
    const QList<QAction*> choosers = this->actions().mid(shared_items);

    QAction* of_drive = addWidget(make_drive_labels());
    addActions({actions.previous, actions.play, actions.next});
    addSeparator();
    addActions({actions.next_false, actions.next_missed});
    QList<QAction*> of_inspect = this->actions().mid(shared_items);
    of_inspect.removeOne(of_drive);
    connect(&workspaces, &WorkspaceStack::currentChanged, this,
            [&workspaces, choosers, of_inspect] {
                for (QAction* item : of_inspect)
                    item->setVisible(workspaces.is_inspecting() ||
                                     (choosers.contains(item)
                                          ? workspaces.current().objectName() == "Tune"
                                          : workspaces.shows_pair()));
            });

    connect(&session, &Session::config_changed, this, &ToolBar::refresh);
    connect(&session, &Session::methods_changed, this, [this] {
        list_methods();
        refresh();
    });
    connect(&session, &Session::opened, this, [this] {
        const Study& study = *session_.study();
        const Drive& drive = study.drive();
        drive_->set_text(
            qt(drive.name + (study.has_map() ? " against " + study.database_drive().name : "")));
        std::string facts =
            (study.is_simulated() ? " simulated, " : " ") + counted(drive.scans.size(), "scan");
        if (!drive.ground_truth.empty())
            facts += fmt::format(", {:.2f} km", path_length_m(drive.ground_truth.poses) / 1000);
        facts_->set_text(qt(facts));
    });
}

/// They take what room is left, so that no name moves a tab or pushes a button out.
QWidget* ToolBar::make_drive_labels() {
    auto* labels = new QWidget;
    labels->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* row = new QHBoxLayout(labels);
    row->setContentsMargins(12, 0, 4, 0);
    row->setSpacing(2);
    drive_->setObjectName("driveName");
    facts_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    row->addWidget(drive_);
    row->addWidget(facts_, 1);
    return labels;
}

void ToolBar::add_workspace_tabs(WorkspaceStack& workspaces) {
    auto* tabs = new QButtonGroup(this);
    for (int i = 0; i < workspaces.count(); ++i) {
        const QString name = workspaces.at(i).objectName();
        QToolButton* tab = make_toggle(name, QString("Ctrl+%1").arg(i + 1));
        tab->setObjectName("to" + name);
        tab->setProperty("role", "tab");
        tab->setChecked(i == 0);
        tabs->addButton(tab, i);
        addWidget(tab);
    }
    connect(tabs, &QButtonGroup::idClicked, &workspaces, &WorkspaceStack::setCurrentIndex);
    connect(&workspaces, &WorkspaceStack::currentChanged, tabs,
            [tabs](int index) { tabs->button(index)->setChecked(true); });
}

void ToolBar::add_choosers() {
    method_->setObjectName("method");
    list_methods();
    connect(method_, &QComboBox::activated, this, [this](int index) {
        UserConfig user_config = session_.user_config();
        user_config.choose_method(method_->itemData(index).toString().toStdString());
        session_.edit(user_config, "change of method");
    });
    preset_->setObjectName("preset");
    method_->setMaxVisibleItems(20);
    for (const Preset& preset : all_presets()) preset_->addItem(qt(preset.name));  // sets its width
    connect(preset_, &QComboBox::activated, this, [this](int index) {
        UserConfig user_config = session_.user_config();
        user_config.choose_preset(preset_->itemText(index).toStdString());
        session_.edit(user_config, "change of preset");
    });
    for (const auto& [name, box] : {std::pair("Method", method_), std::pair("Preset", preset_)}) {
        box->setFocusPolicy(Qt::TabFocus);
        box->setMinimumWidth(box->sizeHint().width() + 4);
        box->setAccessibleName(name);
        if (box == preset_) addWidget(make_label("  Preset ", "muted"));
        addWidget(box);
    }
}

void ToolBar::list_methods() {
    method_->clear();
    for (const MethodInfo* method : known_methods()) {
        method_->addItem(qt(method->title), qt(method->name));
        method_->setItemData(method_->count() - 1, plain_tooltip(qt(about(*method))),
                             Qt::ToolTipRole);
    }
}

void ToolBar::refresh() {
    const UserConfig& user_config = session_.user_config();
    method_->setCurrentIndex(method_->findData(qt(user_config.method)));
    method_->setToolTip(method_->currentData(Qt::ToolTipRole).toString());
    preset_->clear();
    for (const Preset& preset : all_presets()) {
        if (!preset.suits(user_config.method)) continue;
        preset_->addItem(qt(preset.name));
        preset_->setItemData(preset_->count() - 1, plain_tooltip(qt(preset.summary)),
                             Qt::ToolTipRole);
    }
    preset_->setCurrentText(qt(user_config.preset));
    preset_->setToolTip(preset_->currentData(Qt::ToolTipRole).toString());
}

}  // namespace loopscope::ui
