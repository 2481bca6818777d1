#pragma once

#include <QAction>
#include <QButtonGroup>
#include <QComboBox>
#include <QLabel>
#include <QLayout>
#include <QMenu>
#include <QStackedWidget>
#include <QToolButton>
#include <QWidget>
#include <array>

#include "ui/session/lab_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The middle of the Learn workspace: the choice of methods and of the page, and that page.
class LabArea : public Panel {
    Q_OBJECT

public:
    LabArea(LabSession& lab, QAction* present);

private:
    void add_page(const char* name, const QString& help, QWidget* page);
    QLayout* make_method_row();
    void list_methods();
    void choose_method(std::size_t column, const QString& name);
    void list_pictures(QMenu* menu);
    void show_state();
    void show_activity();

    LabSession& lab_;
    QStackedWidget* pages_;
    QButtonGroup tabs_;
    std::array<QComboBox*, lab::kMostMethods> methods_{};
    std::vector<const MethodInfo*> listed_;
    QToolButton* pictures_;
    QLabel* activity_;
    QLabel* notice_;
};

}  // namespace loopscope::ui
