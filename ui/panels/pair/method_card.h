#pragma once

#include <QComboBox>
#include <QFrame>
#include <QStackedWidget>

#include "ui/session/pair_survey.h"
#include "ui/views/image/matches_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

/// One method's verdict, images and figures for the selected pair.
class MethodCard : public QFrame {
    Q_OBJECT

public:
    explicit MethodCard(PairSurvey& survey);

    void show_opinion(const PairSurvey::Opinion& opinion, bool turns_query);

private:
    void show_verdict();
    void offer_stages();
    void show_images();

    PairSurvey& survey_;
    PairSurvey::Opinion opinion_;
    bool turns_query_ = false;
    ElidedLabel* title_;
    QLabel* marker_;
    QLabel* outcome_;
    QComboBox* stage_;
    ElidedLabel* figures_;
    QLabel* sentence_;
    QStackedWidget* pictures_;
    ImageView* query_;
    ImageView* match_;
    MatchesView* matches_;
    QLabel* notice_;
};

}  // namespace loopscope::ui
