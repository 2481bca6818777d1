#pragma once

#include <QComboBox>
#include <QLabel>
#include <QTreeWidget>

#include "ui/session/contest.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// The loops that one contender finds and another does not.
class DifferencesPanel : public Panel {
    Q_OBJECT

public:
    explicit DifferencesPanel(Contest& contest);

private:
    struct Side {
        QComboBox* chooser;
        QLabel* heading;
        QTreeWidget* list;
    };

    Side make_side(const QString& name);
    void fill_choosers();
    void fill_list(const Side& finder, const Side& other);

    Contest& contest_;
    Side a_;
    Side b_;
};

}  // namespace loopscope::ui
