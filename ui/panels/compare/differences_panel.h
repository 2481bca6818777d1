#pragma once

#include <QComboBox>
#include <QLabel>
#include <QTreeWidget>

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The loops that one contender finds and another does not.
class DifferencesPanel : public Panel {
    Q_OBJECT

public:
    explicit DifferencesPanel(CompareSession& comparison);

private:
    struct Side {
        QComboBox* chooser;
        QLabel* heading;
        QTreeWidget* list;
    };

    Side make_side(const QString& name);
    void fill_choosers();
    void fill_list(const Side& finder, const Side& other);

    CompareSession& comparison_;
    Side a_;
    Side b_;
};

}  // namespace loopscope::ui
