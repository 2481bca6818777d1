#include "ui/panels/learn/scene_panel.h"

#include <QAbstractSpinBox>
#include <QBoxLayout>
#include <QButtonGroup>
#include <QLabel>
#include <QObject>
#include <QSignalBlocker>
#include <QSlider>
#include <QStandardItemModel>
#include <QToolButton>
#include <algorithm>
#include <string>

#include "ui/style/text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"

namespace loopscope::ui {

LabMap* make_lab_map(LabSession& lab) {
    auto* map = new LabMap;
    QObject::connect(map, &LabMap::edited, &lab, &LabSession::set_state);
    QObject::connect(map, &AxesView::readout, &lab, &LabSession::readout);
    QObject::connect(&lab, &LabSession::state_changed, map,
                     [map, &lab] { map->show_state(lab.state()); });
    QObject::connect(&lab, &LabSession::frame_changed, map,
                     [map, &lab] { map->show_frame(lab.frame()); });
    return map;
}

QWidget* make_sketch_tools(LabSession& lab, LabMap* map) {
    auto* widget = new QWidget;
    auto* row = new QHBoxLayout(widget);
    row->setContentsMargins({});
    row->setSpacing(2);
    auto* tools = new QButtonGroup(widget);
    for (const auto& [name, help] : {std::pair("Move", "Drag the second sensor"),
                                     {"Wall", "Drag to draw a wall"},
                                     {"Pole", "Click to place a pole"},
                                     {"Erase", "Click a wall or a pole"}}) {
        QToolButton* button = make_toggle(name, help);
        button->setObjectName(name);
        button->setChecked(row->isEmpty());
        tools->addButton(button, row->count());
        row->addWidget(button);
    }
    QObject::connect(tools, &QButtonGroup::idClicked, map,
                     [map](int tool) { map->set_tool(static_cast<LabMap::Tool>(tool)); });
    QToolButton* clear = make_toggle("Clear", "Remove every wall and pole");
    clear->setCheckable(false);
    QObject::connect(clear, &QToolButton::clicked, &lab, [&lab] {
        lab::State state = lab.state();
        state.sketch = {};
        lab.set_state(state);
    });
    row->addStretch();
    row->addWidget(clear);
    const auto show_if_sketching = [widget, &lab] {
        widget->setVisible(lab.state().values[lab::kWorld] == "sketch");
    };
    QObject::connect(&lab, &LabSession::state_changed, widget, show_if_sketching);
    if (lab.state().values[lab::kWorld] != "sketch") widget->hide();
    return widget;
}

ScenePanel::ScenePanel(LabSession& lab)
    : Panel("Scene"),
      lab_(lab),
      map_(make_lab_map(lab)),
      world_(new QComboBox),
      scan_row_(make_scan_row()) {
    world_->setObjectName("world");
    world_->setFocusPolicy(Qt::TabFocus);
    for (const auto& [name, title] : {std::pair("town", "Sample town"),
                                      {"stereo", "Stereo sample"},
                                      {"sketch", "Sketch pad"},
                                      {"drive", "The open drive"}})
        world_->addItem(title, name);
    connect(world_, &QComboBox::activated, this, [this] {
        const std::string name = world_->currentData().toString().toStdString();
        name == "drive" ? lab_.visit_selection() : lab_.set(lab::kWorld, name);
    });
    add_control(world_);

    QLabel* provenance = make_label({}, "muted");
    provenance->setObjectName("provenance");
    provenance->setWordWrap(true);
    provenance->setIndent(0);
    connect(&lab, &LabSession::frame_changed, this,
            [provenance, &lab] { provenance->setText(qt(lab.frame()->provenance())); });
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(8, 4, 6, 4);
    column->setSpacing(0);
    column->addWidget(scan_row_);
    column->addWidget(make_sketch_tools(lab, map_));
    column->addWidget(map_, 1);
    column->addWidget(provenance);
    set_content(content);
    connect(&lab, &LabSession::state_changed, this, &ScenePanel::show_state);
    show_state();
}

QWidget* ScenePanel::make_scan_row() {
    auto* slider = new QSlider(Qt::Horizontal);
    auto* box = new NumberBox(true);
    box->setObjectName("labScan");
    box->setButtonSymbols(QAbstractSpinBox::NoButtons);
    box->setFixedWidth(56);
    box->setAlignment(Qt::AlignRight);
    connect(slider, &QSlider::valueChanged, this, [this](int scan) { lab_.set(lab::kScan, scan); });
    connect(box, &NumberBox::valueChanged, this,
            [this](double scan) { lab_.set(lab::kScan, scan); });
    connect(&lab_, &LabSession::frame_changed, this, [=, this] {
        const int last = lab_.frame()->scans - 1;
        const int scan = std::min(lab_.state().values[lab::kScan], last);
        const QSignalBlocker quiet_slider(slider);
        const QSignalBlocker quiet_box(box);
        slider->setMaximum(last);
        slider->setValue(scan);
        box->setMaximum(last);
        box->show_value(scan);
    });
    auto* widget = new QWidget;
    widget->setToolTip(qt(lab::kScan.help));
    auto* row = new QHBoxLayout(widget);
    row->setContentsMargins({});
    row->addWidget(make_label(qt(lab::kScan.label)));
    row->addWidget(slider, 1);
    row->addWidget(box);
    return widget;
}

void ScenePanel::show_state() {
    const QString world = qt(lab_.state().values[lab::kWorld]);
    world_->setCurrentIndex(world_->findData(world));
    static_cast<QStandardItemModel*>(world_->model())
        ->item(world_->findData("drive"))
        ->setEnabled(lab_.has_drive());
    scan_row_->setVisible(world != "sketch");
}

}  // namespace loopscope::ui
