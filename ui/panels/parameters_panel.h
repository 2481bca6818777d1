#pragma once

#include <QScrollArea>
#include <set>

#include "ui/panels/model_row.h"
#include "ui/panels/parameter_row.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The form of all parameters in force, by stage.
class ParametersPanel : public Panel {
    Q_OBJECT

public:
    explicit ParametersPanel(Session& session);

private:
    void refresh();
    void rebuild();
    void show_training();
    QBoxLayout* add_section(const QString& title, QBoxLayout& form);

    Session& session_;
    QScrollArea* scroll_;
    QToolButton* reset_all_;
    QLabel* key_;
    ParameterList shown_;
    std::vector<ParameterRow*> rows_;
    ModelRow* model_row_ = nullptr;
    std::set<QString> folded_;
};

}  // namespace loopscope::ui
