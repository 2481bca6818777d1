#include "ui/workspaces/pair_workspace.h"

#include <QEvent>
#include <QGridLayout>

#include "ui/panels/pair/method_card.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

class MethodsPanel : public Panel {
public:
    explicit MethodsPanel(PairSurvey& survey) : Panel("Every method"), survey_(survey) {
        auto* content = new QWidget;
        content->setLayout(grid_);
        grid_->setContentsMargins(4, 4, 4, 4);
        grid_->setSpacing(4);
        set_content(content);
        turn_->setObjectName("turnQueries");
        turn_->setChecked(true);
        scans_->setIndent(8);
        scans_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        add_control(turn_);
        add_control(scans_, 100);
        connect(&survey, &PairSurvey::changed, this, &MethodsPanel::show_cards);
        connect(turn_, &QToolButton::toggled, this, &MethodsPanel::show_cards);
    }

protected:
    void changeEvent(QEvent* event) override {
        if (event->type() == QEvent::PaletteChange) {
            for (MethodCard* card : cards_) card->show_opinion({}, false);
            show_cards();
        }
        Panel::changeEvent(event);
    }

private:
    void make_cards(int count) {
        for (MethodCard* card : std::exchange(cards_, {})) {
            card->setParent(nullptr);
            card->deleteLater();  // Its save dialog may still be open.
        }
        const int columns = static_cast<int>(std::ceil(std::sqrt(count)));
        for (int i = 0; i < std::max(count, grid_->columnCount()); ++i)
            grid_->setColumnStretch(i, i < columns ? 1 : 0);
        for (int i = 0; i < count; ++i)
            grid_->addWidget(cards_.emplace_back(new MethodCard(survey_)), i / columns,
                             i % columns);
    }

    void show_cards() {
        const std::vector<PairSurvey::Opinion>& opinions = survey_.opinions();
        const Inspector& inspector = survey_.inspector();
        const std::optional<int> match = inspector.match();
        set_notice(!match ? "Pick a loop in Inspect or Map, or step to one with the arrow keys."
                   : opinions.empty() ? "Tick the methods that you want to see in Compare."
                                      : "");
        scans_->set_text(match ? qformat("Query {} and scan {}. These are the contenders that are "
                                         "ticked in Compare, each at its own threshold.",
                                         inspector.selection().value_or(Selection()).query, *match)
                               : QString());
        if (opinions.empty()) return;
        if (cards_.size() != opinions.size()) make_cards(static_cast<int>(opinions.size()));
        for (std::size_t i = 0; i < cards_.size(); ++i)
            cards_[i]->show_opinion(opinions[i], turn_->isChecked());
    }

    PairSurvey& survey_;
    QGridLayout* grid_ = new QGridLayout;
    QToolButton* turn_ = make_toggle(
        "Turn query", "Turn the query's views from above by each method's estimated yaw");
    ElidedLabel* scans_ = new ElidedLabel("muted");
    std::vector<MethodCard*> cards_;
};

}  // namespace

PairWorkspace::PairWorkspace(PairSurvey& survey) : Workspace("Pair") {
    add_panel<MethodsPanel>(survey);
    reset_layout();
}

}  // namespace loopscope::ui
