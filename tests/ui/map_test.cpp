
#include <fmt/format.h>

#include <QCheckBox>
#include <QComboBox>
#include <QHeaderView>
#include <QMenu>
#include <QMessageBox>

#include "core/io/drives/scan.h"
#include "core/io/reading.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/panels/map/graph_loops_panel.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/views/map/map_view.h"
#include "ui/widgets/number_box.h"

namespace loopscope::test {
namespace {

using namespace ui;

class MapWindow : public WindowTest {
protected:
    void show_map() {
        key(Qt::Key_3, Qt::ControlModifier);
        settle();
        lay_out();
        settle();
    }

    MapView& map() const { return find<MapView>(); }
    QTreeWidget& list() const { return find<QTreeWidget>("graphLoops"); }
    const PoseGraphSession::Outcome& outcome() const { return *window->pose_graph().outcome(); }

    double error_m() const {
        settle();
        return outcome().correction.error_after_m.value_or(NAN);
    }

    QPointF pixel_of_scan(int scan) const {
        const MapPane pane = panes_of(map().frame()).back();
        return pane.pixel_of(pane.place_of_scan(scan));
    }

    void click_row(int row, Qt::KeyboardModifiers modifiers = {}) const {
        click(*list().viewport(), list().visualItemRect(list().topLevelItem(row)).center(),
              modifiers);
    }

    int drawn_pixels() const {
        settle();
        return map().width() * map().height() - pixels_of(map(), theme().panel);
    }

    Pose true_pose(const ScanPair& pair) const {
        const std::vector<Pose>& poses = session().study()->drive().ground_truth.poses;
        return poses[pair.second].inverse() * poses[pair.first];
    }

    fs::path lap = write_block_drive(scratch / "lap");
};

TEST_F(MapWindow, AMissedLoopIsAddedByHandSavedReopenedAndExported) {
    // The scans alone would mend most of the sample's drift.
    Project project{{"sample"}};
    project.drive.reading.set(kScanOdometry, "never");
    project.user_config.choose_method("fresco");
    project.user_config.overrides.set(kConsistency, false);
    session().open(project);
    settle();
    const Loop missed = loops_with(Outcome::true_loop).back();
    session().set_threshold(0);
    show_map();
    ASSERT_EQ(list().topLevelItemCount(), 0);
    const double drift_m = error_m();

    // The two passes lie on top of each other under the reference, and both are picked there.
    find<QComboBox>("mapTrajectory").setCurrentText("Reference");
    settle();
    click(map(), pixel_of_scan(missed.query));
    settle();
    click(map(), pixel_of_scan(missed.query), Qt::ShiftModifier);
    settle();
    const ScanPair pair(selected_query(), inspector().match().value_or(-1));
    ASSERT_GT(pair.first - pair.second, 30);
    ASSERT_LT(true_pose(pair).translation().norm(), 10);
    find<QComboBox>("mapTrajectory").setCurrentText("Corrected");
    settle();
    const QImage before = map().grab().toImage();

    click(find<QPushButton>("mapAlign"));
    settle();
    lay_out();
    auto& view = find<CloudView>();
    const HandAlignment& hand = inspector().hand_alignment();
    const double overlap = hand.overlap().value_or(0);
    drag(view, view.rect().center(), view.rect().center() + QPointF(40, 0));
    EXPECT_LT(hand.overlap().value_or(1), 0.7 * overlap);
    drag(view, view.rect().center(), view.rect().center() + QPointF(-38, 0));
    const double yaw_deg = to_planar(hand.level_pose()).yaw_deg;
    key(Qt::Key_Q);
    key(Qt::Key_Right);
    EXPECT_NEAR(wrap_degrees(to_planar(hand.level_pose()).yaw_deg - yaw_deg), 0.5, 1e-6);
    EXPECT_EQ(selected_query(), pair.first) << "the arrow moves the query, and does not step";
    click(find<QPushButton>("handIcp"));
    settle();
    EXPECT_LT(pose_error(hand.T_match_query(), true_pose(pair)).translation_m, 0.3);
    click(find<QPushButton>("handAdd"));
    show_map();
    const double mended_m = error_m();
    EXPECT_LT(mended_m, 0.8 * drift_m);
    EXPECT_NE(map().grab().toImage(), before);

    key(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(error_m(), drift_m);
    key(Qt::Key_Y, Qt::ControlModifier);
    trigger("&Save the project", scratch / "mended.loopscope");
    open(lap);
    trigger("Open a &project…", scratch / "mended.loopscope");
    EXPECT_NEAR(error_m(), mended_m, 1e-6);
    trigger("Ticked loops as csv…", scratch / "loops.csv");
    const std::string csv = read_file(scratch / "loops.csv");
    EXPECT_THAT(csv, mentions(fmt::format("\n{},{},", pair.first, pair.second)));
    run_program({built("loopscope-cli"), "export", scratch / "mended.loopscope", "--loops",
                 scratch / "cli.csv"});
    EXPECT_EQ(read_file(scratch / "cli.csv"), csv);
}

TEST_F(MapWindow, AFalseLoopIsFlaggedBendsTheMapAndIsFoundByItsResidual) {
    open(lap);
    inspector().select({60, 10});
    show_map();
    EXPECT_LT(error_m(), 0.5);
    EXPECT_THAT(find_in<QLabel>(find<QDockWidget>("Map"), "fit").text().toStdString(),
                mentions("60 → 10", "m from the reference"));
    const auto add_and_answer = [&](const QString& answer) {
        std::string asked;
        QTimer poll;
        QObject::connect(&poll, &QTimer::timeout, [&] {
            auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
            if (box == nullptr) return;
            asked = box->text().toStdString();
            for (QAbstractButton* button : box->buttons()) {
                if (button->text().contains(answer)) button->click();
            }
        });
        poll.start(10);
        find<QPushButton>("mapAdd").click();
        window->activateWindow();
        return asked;
    };
    EXPECT_THAT(add_and_answer("Cancel"), mentions("contradicts", "confirmed loops"));
    EXPECT_FALSE(session().user_config().has_edits());
    add_and_answer("anyway");
    EXPECT_GT(error_m(), 3);
    EXPECT_GT(outcome().fits.at({{60, 10}}).residual.translation_m, 20);
    EXPECT_THAT(session().result()->warnings,
                testing::Contains(mentions("Your loop from scan 60", "contradicts")));

    inspector().select({60});
    settle();
    const int row = list().indexOfTopLevelItem(
        list().findItems("Added", Qt::MatchExactly, GraphLoopsPanel::outcome).at(0));
    click_row(row);
    EXPECT_EQ(inspector().selection(), (Selection{60, 10}));
    click(find<QPushButton>("loopsOff"));
    EXPECT_LT(error_m(), 0.5);
    QHeaderView& header = *list().header();
    for (int turn = 0; turn < 2; ++turn)
        click(*header.viewport(),
              QPointF(header.sectionViewportPosition(GraphLoopsPanel::residual) + 20, 8));
    EXPECT_EQ(list().topLevelItem(0)->text(GraphLoopsPanel::outcome), "Added");
}

TEST_F(MapWindow, TheRobustLossIsSwitchedAndUndone) {
    open_unchecked(lap);
    show_map();
    auto& robust = find<QCheckBox>("robustLoss");
    const auto least_weight = [&] {
        settle();
        double least = 1;
        for (const auto& [pair, fit] : outcome().fits) least = std::min(least, fit.weight);
        return least;
    };
    EXPECT_LT(least_weight(), 1);
    click(robust, {8, robust.height() / 2.0});
    EXPECT_EQ(least_weight(), 1);
    key(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_LT(least_weight(), 1);
    EXPECT_TRUE(robust.isChecked());
}

TEST_F(MapWindow, ManyLoopsAreSwitchedAtOnceAndAnEdgeIsClicked) {
    open(lap);
    show_map();
    const std::size_t in_use = window->pose_graph().loops_in_use().found.size();
    click_row(0);
    click_row(4, Qt::ShiftModifier);
    click(find<QPushButton>("loopsOff"));
    settle();
    EXPECT_EQ(window->pose_graph().loops_in_use().found.size(), in_use - 5);
    EXPECT_EQ(list().selectedItems().size(), 5);
    key(Qt::Key_Z, Qt::ControlModifier);
    settle();
    EXPECT_EQ(window->pose_graph().loops_in_use().found.size(), in_use);

    const LoopEdge last = outcome().edges.back();
    click(map(), panes_of(map().frame()).back().line_of(last).center());
    EXPECT_EQ(selected_query(), last.edge.to);
    EXPECT_EQ(list().currentItem()->text(GraphLoopsPanel::query).toInt(), last.edge.to);
}

TEST_F(MapWindow, PickingAQuerysOwnBestMatchProposesARegisteredLoopToo) {
    open(lap);
    const Loop last = loops_with(Outcome::true_loop).back();
    inspector().select({last.query});
    show_map();
    inspector().select({last.query, last.match});
    settle();
    EXPECT_FALSE(inspector().hand_alignment().is_untouched());
    EXPECT_GT(inspector().hand_alignment().overlap(), 0.5);
}

TEST_F(MapWindow, ItSlicesMeasuresComparesAndExportsTheCloud) {
    open(lap);
    show_map();
    click(find<QWidget>("map Top"));
    const int whole = drawn_pixels();
    find<QComboBox>("mapSlice").setCurrentText("Slice about the sensor");
    lay_out();
    type_into(find<NumberBox>("sliceTo"), "101");
    type_into(find<NumberBox>("sliceFrom"), "100");
    EXPECT_LT(drawn_pixels(), whole / 2);
    find<QComboBox>("mapSlice").setCurrentIndex(0);

    click(find<QWidget>("mapMeasure"));
    settle();
    const MapPane pane = panes_of(map().frame()).back();
    const std::vector<MapPoint>& points = map().frame().cloud->points;
    const std::vector<std::size_t> ends = pane.visible_points(2);
    for (const std::size_t end : ends)
        click(map(), pane.pixel_of(pane.place_of(points[end]).cast<double>()));
    ASSERT_EQ(map().frame().measured.size(), 2);
    for (const std::size_t i : {0, 1})
        EXPECT_LT(
            (pane.place_of(points[map().frame().measured[i]]) - pane.place_of(points[ends[i]]))
                .head<2>()
                .norm(),
            0.5);

    click(find<QWidget>("mapSideBySide"));
    EXPECT_EQ(panes_of(map().frame()).front().trajectory().name, "Odometry");
    EXPECT_EQ(panes_of(map().frame()).back().trajectory().name, "Corrected");
    trigger("Merged cloud as PLY…", scratch / "map.ply");
    EXPECT_GT(read_scan(scratch / "map.ply").cloud.size(), 50'000);
}

TEST_F(MapWindow, AnotherDriveWithOnlyPosesHasAMapInFullView) {
    open(lap);
    show_map();
    scroll(map(), {30, 30}, 12);
    const fs::path other = write_block_drive(scratch / "back", "back");
    fs::remove(other / "sequences/00/odometry.txt");
    open(other);
    ASSERT_EQ(outcome().trajectories.size(), 1);
    EXPECT_GT(drawn_pixels(), 5000);
    for (const int scan : {0, static_cast<int>(session().study()->drive().scans.size()) - 1})
        EXPECT_TRUE(map().rect().contains(pixel_of_scan(scan).toPoint()));
}

TEST_F(MapWindow, FlatScansAreSeenFromAboveAndGiveAnOccupancyGrid) {
    open(write_block_drive(scratch / "floor", "planar"));
    EXPECT_EQ(find<CloudView>().camera().elevation_deg, 90);
    show_map();
    EXPECT_EQ(map().frame().camera.elevation_deg, 90);
    EXPECT_GT(drawn_pixels(), 5000);
    trigger("Occupancy grid for ROS…", scratch / "floor.yaml");
    EXPECT_THAT(read_file(scratch / "floor.pgm"), testing::StartsWith("P5\n"));
    open(lap);
    EXPECT_LT(find<CloudView>().camera().elevation_deg, 90);
    EXPECT_LT(map().frame().camera.elevation_deg, 90);
}

TEST_F(MapWindow, AnyMethodsPoseCanBeTakenAndAnyPairRejected) {
    open(lap);
    const Loop last = loops_with(Outcome::true_loop).back();
    const ScanPair pair(last.query, last.match - 1);
    inspector().select({pair.first, pair.second});
    settle();
    key(Qt::Key_5);
    lay_out();
    type_into(find<NumberBox>("hand x"), "25");
    const HandAlignment& hand = inspector().hand_alignment();
    EXPECT_NEAR(hand.level_pose().translation().x(), 25, 1e-6);
    find<QPushButton>("handPoseOf").menu()->actions().at(3)->trigger();
    settle();
    EXPECT_TRUE(pose_error(hand.T_match_query(), true_pose(pair)).is_success());
    click(find<QPushButton>("handReject"));
    settle();
    EXPECT_EQ(session().user_config().labels, (LoopLabels{{pair, false}}));
    EXPECT_THAT(find<QLabel>("sentence").text().toStdString(),
                mentions("labelled this pair false"));
}

}  // namespace
}  // namespace loopscope::test
