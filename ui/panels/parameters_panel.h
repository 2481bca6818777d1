#pragma once

#include <QLineEdit>
#include <QScrollArea>
#include <set>

#include "ui/panels/model_row.h"
#include "ui/panels/parameter_row.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The form of all parameters in force. The threshold stays in view, the main parameters come next,
/// and the rest are folded away by stage.
class ParametersPanel : public Panel {
    Q_OBJECT

public:
    explicit ParametersPanel(Session& session);

private:
    struct Section {
        QString title;
        QToolButton* heading;
        QWidget* body;
        std::vector<ParameterRow*> rows;
    };

    void refresh();
    void rebuild();
    void add_section(const QString& title, const ParameterList& parameters, QBoxLayout& form);
    void show_sections();
    void show_training();

    Session& session_;
    QLineEdit* search_;
    QVBoxLayout* pinned_;
    QScrollArea* scroll_;
    QToolButton* reset_all_;
    QLabel* key_;
    QLabel* no_match_ = nullptr;
    ParameterList shown_;
    std::vector<ParameterRow*> pinned_rows_;
    std::vector<Section> sections_;
    ModelRow* model_row_ = nullptr;
    std::set<QString> unfolded_;
};

}  // namespace loopscope::ui
