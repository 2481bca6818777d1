#include <QComboBox>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <algorithm>

#include "core/config/parameter_file.h"
#include "core/diagnosis/loop_changes.h"
#include "tests/ui/window_test.h"
#include "ui/views/plot/band_plot.h"
#include "ui/views/plot/sweep_plot.h"
#include "ui/views/trajectory/changes_view.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

class TuneWindow : public WindowTest {
protected:
    void SetUp() override {
        WindowTest::SetUp();
        open_unchecked("sample");
        key(Qt::Key_4, Qt::ControlModifier);
        settle();
    }

    ui::Tuner& tuner() const { return window->tuner(); }
};

TEST_F(TuneWindow, AGoalPlacesTheThresholdAndADragOverrulesIt) {
    auto& panel = find<ui::Panel>("Threshold");
    auto& goal = find_in<QComboBox>(find_in<QWidget>(panel, "accept.rule"));
    goal.setFocus();
    key(Qt::Key_Down);
    EXPECT_THAT(find<QLabel>("intervals").text().toStdString(),
                mentions("1.000 (0.", " true, 0 false"));
    EXPECT_THAT(find<QLabel>("risk").text().toStdString(),
                mentions("0 of 48 stretches", "next false positive"));
    const double safe = session().threshold();

    auto& plot = find<ui::BandPlot>();
    EXPECT_EQ(std::ranges::count(plot.csv(), '\n'), 1 + std::ssize(tuner().bands()));
    drag(plot, plot.handle_position(), plot.handle_position() + QPointF(120, 0));
    EXPECT_GT(session().threshold(), safe);
    EXPECT_EQ(goal.currentText(), "fixed");
    EXPECT_THAT(find<QLabel>("intervals").text().toStdString(), testing::Not(mentions(" 0 false")));
}

TEST_F(TuneWindow, ASweepsCellAppliesAndShowsWhatItChanged) {
    find<QComboBox>("sweepAcross").setCurrentText("BEV range (m)");
    find<QLineEdit>("sweepAcrossValues").setText("15, 60");
    find<QComboBox>("sweepUp").setCurrentText("Candidates");
    find<QLineEdit>("sweepUpValues").setText("1,20");
    click(find<QPushButton>("startSweep"));
    settle();
    ASSERT_EQ(tuner().sweep()->cells.size(), 4);
    const SweepCell worst = std::ranges::min(tuner().sweep()->cells, {}, &SweepCell::score);
    const int found_before = static_cast<int>(loops_with(Outcome::true_loop).size());

    auto& plot = find<ui::SweepPlot>();
    plot.repaint();
    click(plot, plot.position_of(worst));
    settle();
    EXPECT_EQ(session().result()->metrics.best_f1.f1(), worst.score);
    auto& view = find<ui::ChangesView>();
    const auto count = [&](LoopChange::Kind kind) {
        return std::ranges::count(view.changes(), kind, &LoopChange::kind);
    };
    ASSERT_GT(count(LoopChange::Kind::lost), 0);
    EXPECT_EQ(found_before + count(LoopChange::Kind::gained) - count(LoopChange::Kind::lost),
              std::ssize(loops_with(Outcome::true_loop)));

    const LoopChange change = view.changes().back();
    click(view, view.position_of(change));
    settle();
    EXPECT_NEAR(selected_query(), change.loop.query, 3);
    EXPECT_FALSE(view.isVisible());
}

TEST_F(TuneWindow, ASafetyGoalOutlastsADragASweepAndAnotherMethod) {
    session().set_parameter(kAcceptRule, "no-false-loops");
    auto& band = find<ui::BandPlot>();
    band.repaint();
    drag(band, band.handle_position(), band.handle_position() + QPointF(120, 0));
    const auto deploy_summary = [&] {
        auto& summary = find<QLabel>("deploySummary");
        for (QMenu* menu : window->findChildren<QMenu*>()) {
            if (menu->title() == "&Deploy") emit menu->aboutToShow();
        }
        return summary.text().toStdString();
    };
    EXPECT_THAT(deploy_summary(), mentions("does not meet the goal", "no false positive"));

    find<QComboBox>("sweepAcross").setCurrentText("Candidates");
    find<QLineEdit>("sweepAcrossValues").setText("10, 30");
    click(find<QPushButton>("startSweep"));
    settle();
    auto& plot = find<ui::SweepPlot>();
    plot.repaint();
    EXPECT_EQ(plot.xAxis->label(), "Candidates");
    const SweepCell cell = tuner().sweep()->cells.back();
    click(plot, plot.position_of(cell));
    settle();
    EXPECT_EQ(session().config()->values[kAcceptRule], "no-false-loops");
    EXPECT_DOUBLE_EQ(cell.score, session().result()->metrics.full_precision.recall());
    EXPECT_THAT(deploy_summary(),
                mentions("recall with no false positive", "and 0 false positives"));
    trigger("Export the resolved &parameters…", scratch / "safe.toml");
    EXPECT_THAT(read_file(scratch / "safe.toml"), mentions("# " + deploy_summary()));

    session().set_threshold(1);
    UserConfig other = session().user_config();
    other.choose_method("ring");
    EXPECT_EQ(session().study()->resolve(other).values[kAcceptRule], "no-false-loops");
}

TEST_F(TuneWindow, ASearchOffersItsBestAndTheResultIsDeployed) {
    session().set_parameter(find_parameter("fresco.bev_size"), 16);
    settle();
    type_into(find<QWidget>("trials"), "8");
    click(find<QPushButton>("startSearch"));
    settle();
    ASSERT_EQ(tuner().search().trials.size(), 8);
    ASSERT_THAT(find<QLabel>("reason").text().toStdString(),
                mentions("held-out part", "It is kept"));
    const double before = session().result()->metrics.best_f1.f1();
    click(find<QPushButton>("applyBest"));
    settle();
    EXPECT_GT(session().result()->metrics.best_f1.f1(), before);

    trigger("Export the resolved &parameters…", scratch / "tuned.toml");
    UserConfig exported;
    apply_parameter_file(scratch / "tuned.toml", exported);
    EXPECT_EQ(exported.preset, "paper");
    EXPECT_EQ(exported.overrides[*session().config()->method->threshold], session().threshold());
    trigger("Write a &report…", scratch / "report.html");
    EXPECT_THAT(read_file(scratch / "report.html"),
                mentions("FreSCo on sample (simulated)", "Worst failures"));
}

}  // namespace
}  // namespace loopscope::test
