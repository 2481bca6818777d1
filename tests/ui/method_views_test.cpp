#include <QComboBox>

#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/style/theme.h"
#include "ui/views/image/matches_view.h"
#include "ui/views/plot/curve_plot.h"

namespace loopscope::test {
namespace {

using namespace ui;

class MethodViews : public WindowTest {
protected:
    void open_with(const std::string& method, const std::vector<std::string>& assignments = {}) {
        Project project{.drive = {write_block_drive(scratch / "lap")}, .selection = Selection{100}};
        project.user_config.choose_method(method);
        for (const std::string& assignment : assignments) project.user_config.assign(assignment);
        session().open(project);
        settle();
    }
};

TEST_F(MethodViews, HoveringASinogramCellDrawsItsLineOnThatScansBev) {
    open_with("ring");
    auto& sinogram = find<ImageView>("query Sinogram");
    auto& bev = find<ImageView>("query BEV");
    // Half-way up is 90°, and three quarters across is half the range: a line along x, to the left.
    const QRectF area = sinogram.content_area();
    hover(sinogram, {area.left() + 0.75 * area.width(), area.center().y() - 1});
    const QImage picture = bev.grab().toImage();
    const QRect drawn = bev.content_area().toRect();
    int on_the_line = 0;
    for (int y = drawn.top(); y < drawn.bottom(); ++y) {
        for (int x = -3; x <= 3; ++x) {
            const QColor pixel = picture.pixelColor(drawn.left() + drawn.width() / 4 + x, y);
            on_the_line += pixel.red() > 160 && pixel.green() < 140;
        }
    }
    EXPECT_GT(on_the_line, 0.8 * drawn.height());
    EXPECT_EQ(pixels_of(find<ImageView>("match BEV"), theme().false_loop), 0);
    EXPECT_THAT(find<CurvePlot>("Row shifts").csv(), mentions("inlier"));
}

TEST_F(MethodViews, ClickingAKeypointShowsItsPatchHistogramsAndPartner) {
    open_with("bvmatch",
              {"bvmatch.range_m=25", "bvmatch.half_steps=false", "bvmatch.keypoints=40"});
    const PairInspection& pair = *inspector().pair();
    const Correspondence chosen = pair.trace.correspondences.value().at(7);
    click(find<QWidget>("page BV image"));
    settle();
    auto& image = find<ImageView>("query BV image");
    click(image, image.position_of_keypoint(chosen.query));
    settle();

    EXPECT_TRUE(find<HistogramGrid>("query histograms").isVisible());
    for (const auto& [side, detail] :
         {std::pair("query", pair.query.trace.images[0].keypoint_detail(chosen.query, false)),
          std::pair("match", pair.match.trace.images[0].keypoint_detail(chosen.match,
                                                                        chosen.half_turned))}) {
        EXPECT_TRUE(
            (find<ImageView>(side + QString(" patch")).image().pixels == detail.patch.pixels)
                .all());
        EXPECT_TRUE(
            (find<HistogramGrid>(side + QString(" histograms")).histograms() == detail.histograms)
                .all());
    }
    EXPECT_THAT(find<QLabel>("matchCaption").text().toStdString(),
                mentions(chosen.is_inlier ? "an inlier" : "an outlier"));

    find<QComboBox>("layer").setFocus();
    key(Qt::Key_End);
    EXPECT_TRUE((find<ImageView>("match Response").image().pixels ==
                 pair.match.trace.images[1].layers.back().pixels)
                    .all());
}

TEST_F(MethodViews, AVocabularyIsSavedAndUsedByButton) {
    open_with("bvmatch", {"bvmatch.range_m=20", "bvmatch.half_steps=false"});
    const double distance = inspector().pair()->comparison.distance;
    EXPECT_EQ(distance, inspector().loop()->distance);
    answer_file_dialog(scratch / "words");
    click(find<QWidget>("saveModel"));
    answer_file_dialog(scratch / "words.safetensors");
    click(find<QWidget>("openModel"));
    settle();
    EXPECT_THAT(find<QLabel>("modelSummary").text().toStdString(),
                mentions("read from words.safetensors"));
    EXPECT_EQ(inspector().pair()->comparison.distance, distance);

    session().save(scratch / "a.loopscope", std::nullopt);
    EXPECT_THAT(read_file(scratch / "a.loopscope"),
                mentions("bvmatch.vocabulary = \"words.safetensors\""));
    EXPECT_TRUE(load_project(scratch / "a.loopscope").user_config == session().user_config());
}

}  // namespace
}  // namespace loopscope::test
