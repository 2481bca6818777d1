#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>

#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/panels/matrix_row.h"
#include "ui/panels/parameter_row.h"
#include "ui/views/image/matrix_view.h"
#include "ui/widgets/number_box.h"

namespace loopscope::test {
namespace {

using namespace ui;

class OtherMethods : public WindowTest {
protected:
    void open_with(const std::string& method, const std::string& drive) {
        Project project{.drive = {write_block_drive(scratch / drive, drive)}};
        project.user_config.choose_method(method);
        session().open(project);
        settle();
    }
};

TEST_F(OtherMethods, TheWeightChangesOnlyTheFusedMatrixAndACellSelectsItsPair) {
    open_with("scan-context-stereo", "stereo");
    EXPECT_EQ(find<ImageView>("query Gathered").image().strokes.size(), 1);
    EXPECT_EQ(find<ImageView>("query PCA").image().strokes.size(), 3);
    click(find<QToolButton>("page Matrices"));
    const auto views = find<MatrixRow>().findChildren<MatrixView*>();
    ASSERT_EQ(views.size(), 3);
    wait_until([&] { return views[2]->isVisible(); });
    const Image structure = views[0]->image().pixels;
    const float least = views[2]->image().pixels.minCoeff();

    find<QLineEdit>("parameterSearch").setText("weight");
    lay_out();
    type_into(find_in<NumberBox>(find<ParameterRow>("scan-context-stereo.structure_weight")), "8");
    wait_until([&] { return views[2]->image().pixels.minCoeff() < 2 * least; });
    EXPECT_TRUE((views[0]->image().pixels == structure).all());
    click(*views[1], views[1]->position_of_cell(60, 10));
    EXPECT_EQ(selected_query(), session().result()->loops[60].query);
}

TEST_F(OtherMethods, AListOfMatchesIsOpenedFromTheForm) {
    open_with("external", "lap");
    EXPECT_EQ(session().result(), nullptr);
    answer_file_dialog(scratch.write("my loops.csv", "query,match\n100,7\n"));
    click(find_in<QPushButton>(find<ParameterRow>("external.matches")));
    wait_until([&] { return session().result() != nullptr; });
    settle();
    EXPECT_EQ(loops_with(Outcome::true_loop).size(), 1);
    EXPECT_EQ(inspector().match(), 7);
}

TEST_F(OtherMethods, ADeployedPresetIsOfferedOnlyWithItsMethod) {
    open_with("scan-context", "lap");
    auto& presets = find<QComboBox>("preset");
    emit presets.activated(presets.findText("sc-a-loam"));
    EXPECT_EQ(session().user_config().preset, "sc-a-loam");
    emit find<QComboBox>("method").activated(1);
    EXPECT_EQ(presets.currentText(), "auto");
    EXPECT_EQ(presets.findText("sc-a-loam"), -1);
}

}  // namespace
}  // namespace loopscope::test
