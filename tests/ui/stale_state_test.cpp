

#include <QPushButton>
#include <set>

#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/panels/loop_model.h"
#include "ui/widgets/banner.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

using namespace ui;

/// Nothing of an earlier method, setting or drive may pass for the present one's.
class StaleState : public WindowTest {
protected:
    void choose_method(const std::string& name) const {
        UserConfig user_config = session().user_config();
        user_config.choose_method(name);
        session().edit(user_config, "change of method");
    }

    fs::path lap = write_block_drive(scratch / "lap");
};

TEST_F(StaleState, ThePreviousMethodsFiguresVerdictAndTabsGoAtOnce) {
    open(lap);
    ASSERT_TRUE(find<QWidget>("page FBEV").isVisible());
    choose_method("ring");
    EXPECT_FALSE(find<QWidget>("page FBEV").isVisible());
    EXPECT_EQ(inspector().pair(), nullptr);
    EXPECT_EQ(find<QLabel>("figures").text(), "");
    EXPECT_EQ(find<QLabel>("headline").text(), "No verdict yet");
    settle();
    EXPECT_EQ(find<QLabel>("headline").text(), "True positive");

    session().set_parameter(find_parameter("ring.range_m"), 33.0);
    EXPECT_FALSE(find<QLabel>("figures").isEnabled());
    settle();
    EXPECT_TRUE(find<QLabel>("figures").isEnabled());
}

TEST_F(StaleState, ACauseThatIsGoneStopsFilteringTheTable) {
    open(lap);
    session().set_threshold(0);
    settle();
    inspector().diagnoser().set_filter(Cause::over_threshold);
    ASSERT_GT(find<LoopModel>().rowCount({}), 0);
    session().set_threshold(100);
    settle();
    EXPECT_EQ(inspector().diagnoser().filter(), std::nullopt);
    EXPECT_GT(find<LoopModel>().rowCount({}), 0);
}

TEST_F(StaleState, ARangeFarBeyondTheNewDrivesReachIsPointedOut) {
    Project project{{lap}};
    project.user_config.choose_method("fresco");
    project.user_config.assign("fresco.range_m=200");
    session().open(project);
    settle();
    lay_out();
    auto& banner = find<Banner>("rangeBanner");
    ASSERT_TRUE(banner.isVisible());
    EXPECT_THAT(banner.message().toStdString(), mentions("fresco.range_m", "200 m", "reach only"));
    click(find_in<QPushButton>(banner));
    EXPECT_TRUE(session().user_config().overrides.entries().empty());
    EXPECT_FALSE(banner.isVisible());
}

TEST_F(StaleState, ARunningContenderSaysSo) {
    open(lap);
    session().set_contenders({session().user_config()});
    std::set<QString> states;
    QObject listener;
    QObject::connect(&window->comparison(), &CompareSession::changed, &listener, [&] {
        if (!window->comparison().entries().empty())
            states.insert(window->comparison().state_of(window->comparison().entries().front()));
    });
    key(Qt::Key_2, Qt::ControlModifier);
    settle();
    EXPECT_THAT(states, testing::Contains("running…"));
}

TEST_F(StaleState, AYawOnlyMethodIsNotBlamedForItsPosition) {
    Project project{{"sample"}};
    project.user_config.choose_method("scan-context");
    project.user_config.overrides.set(kConsistency, false);
    session().open(project);
    settle();
    const auto& model = find<LoopModel>();
    int offset_but_right = 0;
    for (int row = 0; row < model.rowCount({}); ++row) {
        const Loop& loop = model.loop_at(row);
        if (!loop.is_true || !loop.error) continue;
        const bool is_marked =
            model.data(model.index(row, LoopModel::pose_error), Qt::ForegroundRole).isValid();
        EXPECT_EQ(is_marked, loop.error->rotation_deg > 5);
        offset_but_right += !is_marked && loop.error->translation_m > 2 ? 1 : 0;
    }
    EXPECT_GT(offset_but_right, 0);
}

}  // namespace
}  // namespace loopscope::test
