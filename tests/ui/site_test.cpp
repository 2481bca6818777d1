#include <QTreeWidget>

#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"
#include "tests/support/sites.h"
#include "tests/ui/window_test.h"
#include "ui/opening/locate_dialog.h"
#include "ui/views/map/map_view.h"
#include "ui/widgets/banner.h"

namespace loopscope::test {
namespace {

using namespace ui;

class SiteWindow : public WindowTest {
protected:
    void show_map(const Project& project) {
        session().open(project);
        settle();
        window->show_workspace("map");
        lay_out();
        settle();
    }

    PlainDrive lap = simulated_drive(kBlockScene, "lap");
};

TEST_F(SiteWindow, SessionsAreHiddenInspectedAndRemovedAndLabelsFollowThem) {
    Project project{
        write_session(lap, 36, 70, scratch / "c"),
        {write_session(lap, 0, 30, scratch / "a"), write_session(lap, 14, 52, scratch / "b")}};
    project.user_config.label({2, 30 + 3}, false);
    show_map(project);
    auto& list = find<QTreeWidget>("sessions");
    ASSERT_EQ(list.topLevelItemCount(), 3);
    EXPECT_EQ(list.topLevelItem(2)->text(2), "yes");
    const QColor colour = window->pose_graph().styles()[1].colour;
    const int shown = pixels_of(find<MapView>(), colour);
    list.topLevelItem(1)->setCheckState(0, Qt::Unchecked);
    settle();
    EXPECT_LT(pixels_of(find<MapView>(), colour), shown / 10);

    list.setCurrentItem(list.topLevelItem(1));
    click(find<QPushButton>("sessionsInspect"));
    settle();
    EXPECT_EQ(session().study()->drive().name, "b");
    EXPECT_EQ(session().user_config().labels, (LoopLabels{{{3, 30 + 2}, false}}));

    list.setCurrentItem(list.topLevelItem(0));
    click(find<QPushButton>("sessionsRemove"));
    settle();
    EXPECT_EQ(list.topLevelItemCount(), 2);
    EXPECT_EQ(session().user_config().labels, (LoopLabels{{{3, 2}, false}}));
    EXPECT_FALSE(session().undo_stack().isClean());
}

TEST_F(SiteWindow, AWrongLoopIsSaidToMakeTheMapWorseAndHeadsTheList) {
    show_map({write_session(lap, 0, static_cast<int>(lap.scans.size()), scratch / "lap")});
    UserConfig edited = session().user_config();
    edited.add_loop({66, 14}, Pose::Identity());
    session().edit(edited, "addition of a loop");
    settle();
    EXPECT_THAT(find<Banner>().message().toStdString(), mentions("made the map worse"));
    auto& places = find<QTreeWidget>("worstPlaces");
    places.setCurrentItem(places.topLevelItem(0));
    settle();
    EXPECT_EQ(selected_query(), 66);
    EXPECT_EQ(inspector().match(), 14);
    EXPECT_EQ(find<MapView>().frame().options.colour, MapOptions::Colour::disagreement);
}

TEST_F(SiteWindow, ACloudBecomesTheMapAndAScanIsLocatedInIt) {
    show_map({write_session(lap, 92, static_cast<int>(lap.scans.size()), scratch / "visit")});
    lap.scans.resize(40);
    trigger("Place the drive in a merged &cloud…",
            scratch.write("site.pcd", scan_bytes(merged(lap), "pcd")));
    EXPECT_EQ(find<QTreeWidget>("sessions").topLevelItem(1)->text(2), "yes");
    trigger("&Locate a scan…", scratch.write("scan.pcd", scan_bytes(lap.scans[10], "pcd")));
    wait_until([&] { return !find<LocateDialog>().is_busy(); });
    EXPECT_THAT(find<QLabel>("locateAnswer").text().toStdString(), mentions("The scan is at x 2"));
}

}  // namespace
}  // namespace loopscope::test
