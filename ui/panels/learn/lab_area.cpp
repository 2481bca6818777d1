#include "ui/panels/learn/lab_area.h"

#include <QBoxLayout>
#include <algorithm>
#include <string>
#include <vector>

#include "core/config/method_registry.h"
#include "ui/panels/learn/lab_pages.h"
#include "ui/style/text.h"
#include "ui/views/learn/method_column.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

LabArea::LabArea(LabSession& lab, QAction* present)
    : Panel("Lab"),
      lab_(lab),
      pages_(new QStackedWidget),
      pictures_(make_toggle("Pictures", "Which pictures to show")),
      activity_(new ElidedLabel("muted")),
      notice_(make_label({}, "muted")) {
    make_permanent();
    add_page("Stages", "Each method's pictures, for both sensors", make_stages_page(lab));
    add_page("Frequencies", "Mask frequencies, and see what is left of the picture",
             make_frequencies_page(lab));
    add_page("Sweep", "Distance and pose error against one disturbance", make_sweep_page(lab));
    add_page("Offsets", "Distance and pose error over x and y offsets", make_offsets_page(lab));
    add_page("Loops", "A threshold on the whole drive, and the map that it gives",
             make_loops_page(lab));
    add_page("Carry", "A threshold from the start of the drive, on the rest of it",
             make_carry_page(lab));
    connect(&tabs_, &QButtonGroup::idClicked, this,
            [this](int page) { lab_.set(lab::kPage, lab::kPage.choices[page]); });
    activity_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    activity_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    add_control(activity_, 100);
    auto* presenting = new QToolButton;
    presenting->setDefaultAction(present);
    presenting->setObjectName("present");
    add_control(presenting);

    auto* menu = new QMenu(this);
    connect(menu, &QMenu::aboutToShow, this, [this, menu] { list_pictures(menu); });
    pictures_->setCheckable(false);
    pictures_->setPopupMode(QToolButton::InstantPopup);
    pictures_->setText("Pictures ▾");
    pictures_->setMenu(menu);
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins({});
    column->setSpacing(2);
    auto* selectors = new QWidget;
    selectors->setLayout(make_method_row());
    connect(present, &QAction::toggled, selectors, &QWidget::setHidden);
    column->addWidget(selectors);
    column->addWidget(pages_, 1);
    column->addWidget(notice_, 1);
    notice_->setObjectName("labNotice");
    notice_->setAlignment(Qt::AlignCenter);
    notice_->setWordWrap(true);
    pages_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    set_content(content);
    connect(&lab, &LabSession::state_changed, this, &LabArea::show_state);
    connect(&lab, &LabSession::activity_changed, this, &LabArea::show_activity);
    show_state();
}

void LabArea::add_page(const char* name, const QString& help, QWidget* page) {
    QToolButton* tab = make_toggle(name, help);
    tab->setObjectName(QString("to") + name);
    tabs_.addButton(tab, pages_->addWidget(page));
    add_control(tab);
}

QLayout* LabArea::make_method_row() {
    auto* row = new QHBoxLayout;
    row->setContentsMargins(8, 4, 6, 0);
    for (std::size_t i = 0; i < methods_.size(); ++i) {
        auto* box = methods_[i] = new QComboBox;
        box->setObjectName(qformat("labMethod{}", i + 1));
        box->setFocusPolicy(Qt::TabFocus);
        box->setMaxVisibleItems(20);
        box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        connect(box, &QComboBox::activated, this,
                [this, i, box] { choose_method(i, box->currentData().toString()); });
        row->addWidget(box, 1);
    }
    row->addWidget(pictures_);
    return row;
}

void LabArea::list_methods() {
    for (QComboBox* box : methods_) {
        box->clear();
        if (box != methods_.front()) box->addItem("No method", "");
        for (const MethodInfo* method : listed_) {
            if (lab::suits_lab(method->name)) box->addItem(qt(method->title), qt(method->name));
        }
    }
}

void LabArea::choose_method(std::size_t column, const QString& name) {
    lab::State state = lab_.state();
    auto& methods = state.methods;
    auto at = methods.begin() + static_cast<std::ptrdiff_t>(std::min(column, methods.size()));
    if (at != methods.end()) at = methods.erase(at);
    if (!name.isEmpty()) methods.insert(at, lab::parse_lab_method(name.toStdString()));
    lab_.set_state(state);
}

void LabArea::list_pictures(QMenu* menu) {
    menu->clear();
    if (!lab_.frame()) return;
    const auto show_only = [this](std::vector<std::string> names) {
        lab::State state = lab_.state();
        state.stages = std::move(names);
        lab_.set_state(state);
    };
    std::vector<std::string> all;
    std::vector<std::string> shown;
    for (const lab::Column& column : lab_.frame()->columns) {
        for (const std::string& name : picture_names(*column.pair)) {
            if (std::ranges::count(all, name) == 0) all.push_back(name);
        }
        std::ranges::copy(shown_names(*column.pair, lab_.state().stages),
                          std::back_inserter(shown));
    }
    menu->addAction("The usual ones", this, [show_only] { show_only({}); });
    menu->addSeparator();
    for (const std::string& name : all) {
        std::vector<std::string> toggled = shown;
        const bool is_shown = std::erase(toggled, name) > 0;
        if (!is_shown) toggled.push_back(name);
        QAction* action =
            menu->addAction(qt(name), this, [show_only, toggled] { show_only(toggled); });
        action->setCheckable(true);
        action->setChecked(is_shown);
    }
}

void LabArea::show_state() {
    const lab::State& state = lab_.state();
    const std::string page = state.values[lab::kPage];
    pages_->setCurrentIndex(
        static_cast<int>(std::ranges::find(lab::kPage.choices, page) - lab::kPage.choices.begin()));
    tabs_.button(pages_->currentIndex())->setChecked(true);
    pictures_->setEnabled(page == "stages");
    if (std::exchange(listed_, known_methods()) != known_methods()) list_methods();
    for (std::size_t i = 0; i < methods_.size(); ++i) {
        methods_[i]->setCurrentIndex(methods_[i]->findData(
            i < state.methods.size() ? qt(state.methods[i].user_config.method) : ""));
        methods_[i]->setEnabled(i == 0 || !lab::plays_whole_drive(page));
    }
}

void LabArea::show_activity() {
    const std::string page = lab_.state().values[lab::kPage];
    const auto& invariance = lab_.invariance();
    const bool has_content =
        page == "loops"   ? lab_.trial() != nullptr
        : page == "carry" ? lab_.carry_trial() != nullptr
        : page == "sweep" || page == "offsets"
            ? invariance && invariance->varied.size() == (page == "sweep" ? 1 : 2)
            : lab_.frame() != nullptr;
    // The controls stay within reach, since they may be the way out of a failure.
    pages_->setVisible(lab_.failure().isEmpty() && has_content);
    notice_->setVisible(pages_->isHidden());
    notice_->setText(lab_.failure().isEmpty() ? lab_.activity() : lab_.failure());
    activity_->setText(lab_.is_page_busy() && has_content ? lab_.activity() + "  " : "");
}

}  // namespace loopscope::ui
