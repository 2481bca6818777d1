#include <QComboBox>
#include <QPlainTextEdit>
#include <QTimer>
#include <QToolButton>
#include <QTreeWidget>
#include <functional>

#include "core/config/parameter_file.h"
#include "core/evaluation/trajectory_error.h"
#include "core/imaging/palette.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/reading.h"
#include "core/preprocess/imitation.h"
#include "core/project/open_drive.h"
#include "tests/support/bag_writer.h"
#include "tests/support/layout_writer.h"
#include "tests/support/odometry_faults.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/opening/check_dialog.h"
#include "ui/opening/open_dialog.h"
#include "ui/style/theme.h"
#include "ui/views/image/image_view.h"
#include "ui/widgets/panel.h"
#include "ui/workspaces/odometry_page.h"
#include "ui/workspaces/start_page.h"

namespace loopscope::test {
namespace {

class Opening : public WindowTest {
protected:
    /// A bag whose scans are in centimetres.
    fs::path write_bag() const {
        PlainDrive lap = plain_lap();
        for (Cloud& cloud : lap.scans) {
            for (Point& point : cloud) point = {100 * point.x, 100 * point.y, 100 * point.z};
        }
        return write_layout(lap, "bag-ros2-none-tf", scratch / "<b>bag").path;
    }

    fs::path write_bag_of_clouds() const {
        std::vector<BagMessage> messages;
        for (const Cloud& cloud : plain_lap().scans)
            messages.push_back(
                Messages().cloud("/points", stamp_of_scan(messages.size()), "lidar", cloud));
        return scratch.write("clouds.bag", ros1_bag(messages, "none"));
    }

    static void wait_for(const ui::OpenDialog& dialog) {
        QApplication::processEvents();
        wait_until([&] { return !dialog.is_busy(); });
        lay_out();
    }

    /// Has `use` work the dialog that `bring_up` opens.
    void in_dialog(const std::function<void()>& bring_up,
                   const std::function<void(ui::OpenDialog&)>& use) const {
        bool is_used = false;
        QTimer poll;
        QObject::connect(&poll, &QTimer::timeout, [&] {
            auto* dialog = window->findChild<ui::OpenDialog*>();
            if (dialog == nullptr || !dialog->isActiveWindow())
                return dialog != nullptr ? dialog->activateWindow() : void();
            poll.stop();
            use(*dialog);
            if (dialog->isVisible()) dialog->reject();
            is_used = true;
        });
        poll.start(20);
        bring_up();
        wait_until([&] { return is_used; });
        settle();
    }
};

TEST_F(Opening, TheDialogSaysWhatItFoundAndAFixIsOneClick) {
    const fs::path bag = write_bag();
    in_dialog([&] { click(find<QPushButton>("Open a drive…")); },
              [&](ui::OpenDialog& dialog) {
                  EXPECT_FALSE(find_in<QPushButton>(dialog, "open").isEnabled());
                  auto& path = find_in<QLineEdit>(dialog, "path");
                  QTest::keyClicks(&path, bag.c_str());
                  QTest::keyClick(&path, Qt::Key_Return);
                  wait_for(dialog);
                  EXPECT_THAT(find_in<QLabel>(dialog, "detected").text().toStdString(),
                              mentions("PointCloud2", "/points", "tf:map", "tf:odom"));
                  EXPECT_GT(find_in<ui::ImageView>(dialog).image().pixels.maxCoeff(), 1);
                  EXPECT_GT(pixels_of(find_in<QWidget>(dialog, "route"), ui::theme().query), 10);

                  click(find_in<QPushButton>(dialog, "fix_units"));
                  wait_for(dialog);
                  EXPECT_EQ(find_in<QComboBox>(dialog, "input.unit").currentText(), "cm");
                  EXPECT_EQ(dialog.findChild<QPushButton*>("fix_units"), nullptr);

                  QTest::keyClick(&find_in<QComboBox>(dialog, "Odometry topic"), Qt::Key_End);
                  wait_for(dialog);
                  click(find_in<QPushButton>(dialog, "open"));
              });
    EXPECT_EQ(session().project().drive.reading[kScanUnit], "cm");
    EXPECT_THAT(session().study()->drive().odometry, testing::IsEmpty());
    EXPECT_GT(session().result()->metrics.best_f1.f1(), 0.9);
}

TEST_F(Opening, ABagOfCloudsAloneGivesLoopsAMapAndATunedParameterFile) {
    const fs::path bag = write_bag_of_clouds();
    in_dialog([&] { key(Qt::Key_O, Qt::ControlModifier); },
              [&](ui::OpenDialog& dialog) {
                  auto& path = find_in<QLineEdit>(dialog, "path");
                  QTest::keyClicks(&path, bag.c_str());
                  QTest::keyClick(&path, Qt::Key_Return);
                  wait_for(dialog);
                  click(find_in<QPushButton>(dialog, "open"));
              });
    ASSERT_TRUE(session().result()->is_estimated());
    const std::vector<Pose>& truth = plain_lap().poses;
    EXPECT_GT(loops_with(Outcome::true_loop).size(), 15);
    for (const Loop& loop : loops_with(Outcome::true_loop))
        EXPECT_LT((truth[loop.query].translation() - truth[loop.match].translation()).norm(), 10.5);

    window->activateWindow();
    ASSERT_TRUE(QTest::qWaitForWindowActive(window.get(), kPatienceMs));
    key(Qt::Key_3, Qt::ControlModifier);
    settle();
    ASSERT_TRUE(window->pose_graph().outcome());
    EXPECT_LT(trajectory_error_m(window->pose_graph().outcome()->correction.poses, truth), 0.3);
    EXPECT_GT(window->pose_graph().cloud()->points.size(), 10'000);
    trigger("Odometry from the scans as KITTI…", scratch / "odometry.kitti");
    EXPECT_EQ(read_trajectory(scratch / "odometry.kitti").poses.size(), truth.size());

    window->show_workspace("tune");
    settle();
    QTest::keyClick(
        &find_in<QComboBox>(find_in<QWidget>(find<ui::Panel>("Threshold"), "accept.rule")),
        Qt::Key_Down);
    settle();
    EXPECT_THAT(find<QLabel>("intervals").text().toStdString(), mentions(" true, 0 false"));
    trigger("Export the resolved &parameters…", scratch / "tuned.toml");
    UserConfig exported;
    apply_parameter_file(scratch / "tuned.toml", exported);
    EXPECT_EQ(exported.overrides[*session().config()->method->relative_threshold],
              session().threshold_on(Score::relative));
}

TEST_F(Opening, TheGrowingPathShowsAndCanBeCancelled) {
    auto& page = find<ui::OdometryPage>();
    bool was_drawn = false;
    QObject::connect(&session(), &ui::Session::activity_changed, &page, [&] {
        if (!page.isVisible() || std::exchange(was_drawn, true)) return;
        EXPECT_GT(pixels_of(page, ui::theme().query), 10);
        find<QPushButton>("cancelOdometry").click();
    });
    // The sample is long enough to be reported at least once on any machine.
    Project project{{"sample"}};
    project.drive.reading.set(kScanOdometry, "always");
    session().open(project);
    settle();
    EXPECT_TRUE(was_drawn);
    EXPECT_EQ(session().study(), nullptr);
    EXPECT_TRUE(find<ui::StartPage>().isVisible());
}

TEST_F(Opening, TheSecondSessionSampleMergesOntoTheFirst) {
    click(find<QPushButton>("Try two sessions"));
    settle();
    EXPECT_GT(session().result()->metrics.best_f1.f1(), 0.95);
    window->show_workspace("map");
    settle();
    ASSERT_TRUE(window->pose_graph().outcome());
    EXPECT_LT(window->pose_graph().outcome()->correction.error_after_m.value_or(NAN), 0.6);
    auto& paths = find<ui::Panel>("Trajectories");
    paths.raise();
    lay_out();
    EXPECT_GT(pixels_of(paths, ui::theme().match), 100);
    EXPECT_GT(pixels_of(paths, ui::theme().query), 100);

    auto& list = find<QTreeWidget>("graphLoops");
    const std::size_t own_loops = window->pose_graph().loops_in_use().own.size();
    const int rows = list.topLevelItemCount();
    int fewest_rows = rows;
    const auto counting =
        QObject::connect(&window->pose_graph(), &ui::PoseGraphSession::entries_changed,
                         [&] { fewest_rows = std::min(fewest_rows, list.topLevelItemCount()); });
    list.findItems("Within session 1", Qt::MatchExactly, 2).at(0)->setCheckState(0, Qt::Unchecked);
    wait_until([&] { return session().user_config().has_edits(); });
    settle();
    EXPECT_EQ(window->pose_graph().outcome()->loops.own.size(), own_loops - 1);
    QObject::disconnect(counting);
    EXPECT_EQ(fewest_rows, rows) << "the list keeps its place";
}

TEST_F(Opening, AFaultyOdometryGetsAFirstLookAndThenItsCorrectionsAreShown) {
    PlainDrive lap = plain_lap();
    lap.poses =
        OdometryFaults{.scale = 1.03, .stall_from = 30, .stall_to = 40}.applied_to(lap.poses);
    Project project{write_layout(lap, "hba", scratch / "lap")};
    project.drive.reading.set(kPosesAreOdometry, true);
    session().open(project);
    settle();
    ASSERT_TRUE(session().result()->is_estimated());
    EXPECT_FALSE(session().result()->is_early());
    EXPECT_NE(inspector().loop(), nullptr);
    auto& summary = find<QLabel>("odometrySummary");
    EXPECT_TRUE(summary.isVisible());
    EXPECT_THAT(summary.text().toStdString(), mentions("reads 3 % long", "scans 30 to 40"));
    const Rgb top = palette_colour(Palette::height, 1);
    auto& panel = find<ui::Panel>("Trajectory");
    const int before = pixels_of(panel, QColor(top.red, top.green, top.blue));
    click(find<QToolButton>("showCorrections"));
    EXPECT_GT(pixels_of(panel, QColor(top.red, top.green, top.blue)), before + 100);
}

TEST_F(Opening, APresetThatIsPickedLaterGivesWhatItGivesFromTheStart) {
    PlainDrive lap = plain_lap();
    lap.scans.resize(20);
    lap.poses.resize(20);
    for (Cloud& cloud : lap.scans) {
        std::erase_if(cloud, [](const Point& point) { return point.z > 2.4F; });
        Cloud sparse;
        const Cloud roofed = joined(cloud, flat_ground(-2.5F));
        for (std::size_t i = 0; i < roofed.size(); i += i < cloud.size() ? 5 : 67)
            sparse.push_back(roofed[i]);
        cloud = sparse;
    }
    Project project{write_layout(lap, "hba", scratch / "lap")};
    project.user_config.choose_preset("paper");
    project.user_config.overrides.set(kExclude, 30.0);
    session().open(project);
    settle();
    ASSERT_TRUE(session().study()->profile().is_sparse_under_roof());
    project.user_config.choose_preset("auto");
    session().edit(project.user_config, "preset");
    settle();
    Job job;
    const ResolvedConfig fresh = open_study(project, job)->resolve(project.user_config);
    EXPECT_TRUE(fresh.values[kImitate]);
    EXPECT_EQ(session().result()->config.key(Stage::judge), fresh.key(Stage::judge));
}

TEST_F(Opening, AProblemOfTheOpenDriveShowsInTheStatusBarWithItsFix) {
    open(write_bag());
    auto& button = find<QToolButton>("warnings");
    EXPECT_EQ(button.text(), "1 data problem");
    click(button);
    auto& fix = find<QPushButton>("fix_units");
    ASSERT_TRUE(QTest::qWaitForWindowExposed(fix.window(), kPatienceMs));
    click(fix);
    settle();
    EXPECT_TRUE(session().study()->profile().has_ground);
    EXPECT_FALSE(button.isVisible());
    EXPECT_FALSE(session().undo_stack().isClean());
}

TEST_F(Opening, AGuessThatWasChangedOrThatNothingSupportsIsAmongTheWarnings) {
    PlainDrive lap = plain_lap();
    const Pose flip = turning_upright(-Eigen::Vector3d::UnitZ());
    for (Cloud& cloud : lap.scans) cloud = transformed(cloud, flip);
    std::ranges::reverse(lap.poses);
    open_unchecked(write_layout(lap, "hba", scratch / "lap").path);
    EXPECT_TRUE(session().study()->profile().has_ground);
    click(find<QToolButton>("warnings"));
    lay_out();
    const std::string shown =
        find_in<QPlainTextEdit>(find<ui::CheckDialog>()).toPlainText().toStdString();
    EXPECT_THAT(shown, mentions("turned upright", "do not fit the scans"));
}

TEST_F(Opening, OpenRecentKeepsAFix) {
    const fs::path bag = write_bag();
    open(bag);
    click(find<QToolButton>("warnings"));
    auto& fix = find<QPushButton>("fix_units");
    ASSERT_TRUE(QTest::qWaitForWindowExposed(fix.window(), kPatienceMs));
    click(fix);
    settle();
    const DriveSource fixed = session().project().drive;
    ASSERT_FALSE(fixed.reading.entries().empty());

    window.reset();
    window = std::make_unique<ui::MainWindow>();
    window->show();
    ASSERT_TRUE(QTest::qWaitForWindowExposed(window.get(), kPatienceMs));
    for (QPushButton* link : window->findChildren<QPushButton*>()) {
        if (link->property("role") == "link" && link->isVisible()) click(*link);
    }
    settle();
    EXPECT_TRUE(session().project().drive == fixed);
    EXPECT_TRUE(session().study()->profile().has_ground);
}

TEST_F(Opening, AFixThatNeedsAFileAsksForIt) {
    const fs::path drive = write_block_drive(scratch / "lap");
    fs::rename(drive / "poses/00.txt", scratch / "elsewhere.txt");
    fs::remove(drive / "sequences/00/odometry.txt");
    open(drive);
    ASSERT_FALSE(session().study()->drive().has_recorded_path());
    click(find<QToolButton>("warnings"));
    auto& fix = find<QPushButton>("fix_poses");
    ASSERT_TRUE(QTest::qWaitForWindowExposed(fix.window(), kPatienceMs));
    answer_file_dialog(scratch / "elsewhere.txt");
    click(fix);
    settle();
    EXPECT_EQ(session().study()->drive().ground_truth.poses.size(),
              session().study()->drive().scans.size());
    EXPECT_GT(session().result()->metrics.best_f1.f1(), 0.9);
}

TEST_F(Opening, ADriveThatFailsCanBeOpenedAnotherWay) {
    DriveSource source = write_layout(plain_lap(), "hba", scratch.path());
    source.format = "slam-dump";
    session().open({source});
    settle();
    QApplication::processEvents();  // lays the banner out
    in_dialog([&] { click(find<QPushButton>("Choose how to read it…")); },
              [&](ui::OpenDialog& dialog) {
                  wait_for(dialog);
                  EXPECT_THAT(find_in<QLabel>(dialog, "notice").text().toStdString(),
                              mentions("not in the slam-dump layout"));
                  QTest::keyClick(&find_in<QComboBox>(dialog, "Format"), Qt::Key_Home);
                  wait_for(dialog);
                  click(find_in<QPushButton>(dialog, "open"));
              });
    EXPECT_EQ(session().study()->drive().format, "hba");
}

TEST_F(Opening, UnsavedLabelsComeBackAfterACrash) {
    open(write_block_drive(scratch / "lap"));
    key(Qt::Key_T);
    key(Qt::Key_N);
    settle();
    ASSERT_EQ(session().user_config().labels.size(), 1);
    UserConfig edited = session().user_config();
    edited.add_loop({60, 10}, Pose(Eigen::Translation3d(1, 2, 0)));
    edited.graph_edits.switches[{{61, 11}}] = false;
    session().edit(edited, "edits of the graph");
    settle();
    EXPECT_EQ(ui::Recovery::find_abandoned(), "") << "its window is still open";

    // A crash leaves the copy, and a lock that no process holds.
    const fs::path folder = fs::path(std::getenv("XDG_DATA_HOME")) / "loopscope/recovery";
    fs::copy(folder, scratch / "left");
    window.reset();
    EXPECT_TRUE(fs::is_empty(folder));
    for (const auto& entry : fs::directory_iterator(scratch / "left")) {
        if (is_project_file(entry.path())) fs::copy(entry.path(), folder);
    }
    window = std::make_unique<ui::MainWindow>();
    window->show();
    ASSERT_TRUE(QTest::qWaitForWindowExposed(window.get(), kPatienceMs));
    click(find<QPushButton>("Recover"));
    settle();
    EXPECT_TRUE(session().user_config().has_edits_of(edited));
    EXPECT_FALSE(session().undo_stack().isClean());
    EXPECT_EQ(ui::Recovery::find_abandoned(), "");
    session().save(scratch / "saved.loopscope", std::nullopt);
    EXPECT_EQ(std::distance(fs::directory_iterator(folder), {}), 1) << "only the lock is left";
}

}  // namespace
}  // namespace loopscope::test
