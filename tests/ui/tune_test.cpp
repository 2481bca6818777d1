#include <QComboBox>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <algorithm>

#include "core/config/parameter_file.h"
#include "core/diagnosis/loop_changes.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/panels/tune/drives_panel.h"
#include "ui/views/plot/band_plot.h"
#include "ui/views/plot/histogram_plot.h"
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

    void show_panel(const QString& title) const {
        find<ui::Panel>(title).raise();
        lay_out();
    }
};

class TwoDrives : public WindowTest {
protected:
    void SetUp() override {
        WindowTest::SetUp();
        open_unchecked(lap);
        key(Qt::Key_4, Qt::ControlModifier);
        window->tuner().validator().add_drive({laps});
        settle();
        lay_out();
    }

    QTreeWidget& list() const { return find<QTreeWidget>("drives"); }
    const Validation& validation() const { return *window->tuner().validator().validation(); }

    void click_cell(const QTreeWidgetItem* row, int column) const {
        click(*list().viewport(),
              QPointF(list().columnViewportPosition(column) + (column == 0 ? 80 : 10),
                      list().visualItemRect(row).center().y()));
    }

    fs::path lap = write_block_drive(scratch / "lap");
    fs::path laps = write_block_drive(scratch / "laps", "laps");
};

TEST_F(TwoDrives, TheListPlacesTheThresholdThatIsDeployedAndIsSaved) {
    session().set_parameter(kAcceptRule, "no-false-loops");
    settle();
    ASSERT_EQ(list().topLevelItemCount(), 2);
    EXPECT_EQ(list().topLevelItem(1)->text(ui::DrivesPanel::role), "held out");
    EXPECT_EQ(validation().threshold, session().threshold());
    click_cell(list().topLevelItem(1), ui::DrivesPanel::role);
    wait_until([&] { return !session().project().drives[0].is_held_out; });
    settle();
    EXPECT_NE(validation().threshold, session().threshold());
    EXPECT_THAT(find<QLabel>("validationSummary").text().toStdString(),
                mentions("these 2 drives", "false positives per km"));
    trigger("Export the resolved &parameters…", scratch / "both.toml");
    EXPECT_THAT(
        read_file(scratch / "both.toml"),
        mentions(fmt::format("fresco.relative_threshold = {}\n", validation().threshold.value)));
    trigger("&Save the project", scratch / "both.loopscope");
    EXPECT_EQ(load_project(scratch / "both.loopscope").drives, session().project().drives);
    session().undo_stack().undo();
    EXPECT_TRUE(session().project().drives[0].is_held_out);
}

TEST_F(TwoDrives, AFalsePositiveOfTheOtherOpensUnderTheSameThreshold) {
    session().set_threshold({1.5, Score::relative});
    settle();
    QTreeWidgetItem& row = *list().topLevelItem(1);
    ASSERT_GT(row.childCount(), 0);
    list().collapseAll();
    row.setExpanded(true);
    lay_out();
    click_cell(row.child(0), 0);
    ui::MainWindow& other = *window->other_window();
    wait_until([&] { return other.is_settled() && other.session().result() != nullptr; });
    EXPECT_EQ(other.session().project().drive.path, laps);
    EXPECT_EQ(other.session().threshold(), session().threshold());
    EXPECT_EQ(other.session().outcome(*other.inspector().loop()), Outcome::false_loop);
    EXPECT_EQ(session().project().drive.path, lap);
}

TEST_F(TwoDrives, OpeningTheHeldOutDriveDoesNotMakeItItsOwnEvidence) {
    Project project = session().project();
    project.drive = {laps};
    session().open(project);
    settle();
    EXPECT_THAT(find<QLabel>("validationDoubts").text().toStdString(),
                mentions("its own hold-out"));
    std::string refusal;
    const auto listening =
        QObject::connect(&session(), &ui::Session::failed,
                         [&](const QString& text) { refusal = text.toStdString(); });
    window->tuner().start_search(2);
    settle();
    QObject::disconnect(listening);
    EXPECT_THAT(refusal, mentions("its own hold-out"));
    EXPECT_TRUE(window->tuner().search().trials.empty());
}

TEST_F(TwoDrives, NoPanelThatTuneOpensOnIsEmpty) {
    int shown = 0;
    for (const ui::Panel* panel : window->findChildren<ui::Panel*>()) {
        if (panel->visibleRegion().isEmpty()) continue;
        ++shown;
        EXPECT_EQ(panel->notice(), "") << panel->objectName().toStdString();
    }
    EXPECT_EQ(shown, 4);
}

TEST_F(TwoDrives, EitherScoreIsDraggedAndTheVerdictLeadsToBothDenominators) {
    key(Qt::Key_1, Qt::ControlModifier);
    lay_out();
    for (const Score score : {Score::relative, Score::raw}) {
        auto& plot = find<ui::HistogramPlot>(QString::fromUtf8(score_name(score)) + "Histogram");
        plot.repaint();
        drag(plot, plot.axisRect()->center(), plot.axisRect()->center() + QPoint(5, 0));
        EXPECT_EQ(session().threshold().score, score);
        EXPECT_NEAR(session().threshold().value, plot.xAxis->range().center(),
                    0.1 * plot.xAxis->range().size());
    }
    const Loop loop = loops_with(Outcome::true_loop).back();
    inspector().select_loop(loop);
    for (const auto& [name, denominator] : {std::pair("otherPlace", loop.relative.other_place),
                                            {"sameRoad", loop.relative.same_road}}) {
        settle();
        lay_out();
        click(find<QPushButton>(name));
        settle();
        EXPECT_EQ(inspector().pair()->match.number, denominator.scan);
        EXPECT_NEAR(inspector().pair()->comparison.distance, denominator.distance, 1e-6);
    }
}

TEST_F(TuneWindow, AGoalPlacesTheThresholdAndADragOverrulesIt) {
    auto& panel = find<ui::Panel>("Threshold");
    auto& goal = find_in<QComboBox>(find_in<QWidget>(panel, "accept.rule"));
    goal.setFocus();
    key(Qt::Key_Down);
    EXPECT_THAT(find<QLabel>("intervals").text().toStdString(),
                mentions("1.000 (0.", " true, 0 false"));
    EXPECT_THAT(find<QLabel>("risk").text().toStdString(),
                mentions("0 of 48 stretches", "next false positive"));
    const Threshold safe = session().threshold();
    EXPECT_EQ(safe.score, Score::relative);

    auto& plot = find<ui::BandPlot>();
    EXPECT_EQ(std::ranges::count(plot.csv(), '\n'), 1 + std::ssize(tuner().bands()));
    drag(plot, plot.handle_position(), plot.handle_position() + QPointF(120, 0));
    EXPECT_GT(session().threshold().value, safe.value);
    EXPECT_EQ(goal.currentText(), "fixed");
    EXPECT_THAT(find<QLabel>("intervals").text().toStdString(), testing::Not(mentions(" 0 false")));
}

TEST_F(TuneWindow, ASweepsCellAppliesAndShowsWhatItChanged) {
    show_panel("Sweep");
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

    show_panel("Sweep");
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
    EXPECT_DOUBLE_EQ(cell.score, session().result()->at(session().threshold()).recall());
    EXPECT_THAT(deploy_summary(),
                mentions("recall with no false positive", "and 0 false positives"));
    trigger("Export the resolved &parameters…", scratch / "safe.toml");
    EXPECT_THAT(read_file(scratch / "safe.toml"),
                mentions("# " + deploy_summary().substr(0, deploy_summary().find('\n'))));

    session().set_threshold(1);
    UserConfig other = session().user_config();
    other.choose_method("ring");
    EXPECT_EQ(session().study()->resolve(other).values[kAcceptRule], "no-false-loops");
}

TEST_F(TuneWindow, ASearchOffersItsBestAndTheResultIsDeployed) {
    session().set_parameter(find_parameter("fresco.bev_size"), 16);
    settle();
    show_panel("Search");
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
    EXPECT_EQ(exported.overrides[*session().config()->method->relative_threshold],
              session().threshold_on(Score::relative));
    trigger("Write a &report…", scratch / "report.html");
    EXPECT_THAT(read_file(scratch / "report.html"),
                mentions("FreSCo on sample (simulated)", "Worst failures"));
}

}  // namespace
}  // namespace loopscope::test
