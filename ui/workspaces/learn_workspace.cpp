#include "ui/workspaces/learn_workspace.h"

#include <QBoxLayout>
#include <QFrame>
#include <algorithm>

#include "ui/panels/learn/lab_area.h"
#include "ui/panels/learn/lesson_panel.h"
#include "ui/panels/learn/scene_panel.h"
#include "ui/panels/learn/sensor_panel.h"
#include "ui/style/text.h"

namespace loopscope::ui {

constexpr int kRoomyPx = 1700;

LearnWorkspace::LearnWorkspace(Tutor& tutor)
    : Workspace("Learn"),
      tutor_(tutor),
      lesson_(add_panel<LessonPanel>(tutor)),
      scene_(add_panel<ScenePanel>(tutor.lab())),
      sensor_(add_panel<SensorPanel>(tutor.lab())),
      presentation_(new QAction("Present", this)),
      lectern_(make_lectern()) {
    presentation_->setCheckable(true);
    presentation_->setEnabled(false);
    presentation_->setShortcut(Qt::Key_F11);
    presentation_->setToolTip("Large text and no docks (F11)");
    connect(presentation_, &QAction::toggled, this, &LearnWorkspace::set_presenting);
    addAction("Next step", Qt::Key_PageDown, this, [&tutor] { tutor.turn(+1); });
    addAction("Previous step", Qt::Key_PageUp, this, [&tutor] { tutor.turn(-1); });
    addAction("Show me", Qt::Key_S, this, [&tutor] { tutor.demonstrate(); });

    auto* centre = new QWidget;
    auto* row = new QHBoxLayout(centre);
    row->setContentsMargins({});
    row->setSpacing(5);
    row->addWidget(lectern_, 7);
    auto* lab = new LabArea(tutor.lab(), presentation_);
    connect(lab, &Panel::maximising_wanted, this, [this, lab] { toggle_maximised(lab); });
    row->addWidget(lab, 13);
    lectern_->hide();
    setCentralWidget(centre);
    reset_layout();
}

QWidget* LearnWorkspace::make_lectern() {
    auto* lectern = new QFrame;
    lectern->setObjectName("panelBody");
    lectern->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* column = new QVBoxLayout(lectern);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(new LessonView(tutor_), 2);
    LabMap* map = make_lab_map(tutor_.lab());
    column->addWidget(make_sketch_tools(tutor_.lab(), map));
    column->addWidget(map, 1);
    return lectern;
}

void LearnWorkspace::arrange() {
    presentation_->setChecked(false);
    addDockWidget(Qt::RightDockWidgetArea, scene_);
    splitDockWidget(scene_, sensor_, Qt::Vertical);
}

void LearnWorkspace::size_panels() {
    const bool roomy = width() >= kRoomyPx;
    resizeDocks({lesson_, scene_}, {roomy ? 380 : 290, roomy ? 420 : 280}, Qt::Horizontal);
    constexpr int kSlidersPx = 318;
    resizeDocks({scene_, sensor_}, {height() - kSlidersPx, kSlidersPx}, Qt::Vertical);
}

void LearnWorkspace::set_presenting(bool presenting) {
    if (presenting) {
        layout_before_ = saveState();
        for (Panel* panel : panels()) panel->hide();
    }
    lectern_->setVisible(presenting);
    centralWidget()->setStyleSheet(presenting ? qformat("*, #lessonText {{ font-size: {}px }}",
                                                        std::clamp(height() / 46, 15, 30))
                                              : QString());
    if (!presenting) restoreState(layout_before_);
}

void LearnWorkspace::showEvent(QShowEvent* event) {
    lesson_->setStyleSheet(width() >= kRoomyPx ? "#lessonText { font-size: 15px }" : "");
    Workspace::showEvent(event);
    presentation_->setEnabled(true);
    tutor_.lab().set_watched(true);
}

void LearnWorkspace::hideEvent(QHideEvent* event) {
    if (event->spontaneous()) return;
    presentation_->setChecked(false);
    presentation_->setEnabled(false);
    tutor_.lab().set_watched(false);
}

}  // namespace loopscope::ui
