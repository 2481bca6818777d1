#include "ui/views/cloud/cloud_controls.h"

#include <fmt/format.h>
#include <imgui.h>

#include "core/diagnosis/verdict.h"
#include "ui/views/cloud/cloud_scene.h"

namespace loopscope::ui {
namespace {

constexpr ImGuiWindowFlags kOverlayFlags =
    ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove |
    ImGuiWindowFlags_NoNav | ImGuiWindowFlags_NoFocusOnAppearing;

constexpr std::array kColourings = {"by scan",   "by height",   "by intensity",
                                    "by ground", "by residual", "by keyframe"};

/// Continues the line if this button still fits in the view.
void same_line_if_room(const char* label) {
    const float width_px = ImGui::CalcTextSize(label).x + 2 * ImGui::GetStyle().FramePadding.x;
    if (ImGui::GetItemRectMax().x + width_px + 4 < ImGui::GetIO().DisplaySize.x) ImGui::SameLine();
}

void coloured_text(const QColor& colour, const std::string& text) {
    ImGui::TextColored({colour.redF(), colour.greenF(), colour.blueF(), 1}, "%s", text.c_str());
}

void colour_bar(Palette palette) {
    constexpr int kSteps = 24;
    constexpr float kStepPx = 3;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    for (int step = 0; step < kSteps; ++step) {
        const Rgb colour = palette_colour(
            palette, visible_share(static_cast<float>(step) / (kSteps - 1), theme()));
        const float left = corner.x + kStepPx * static_cast<float>(step);
        ImGui::GetWindowDrawList()->AddRectFilled(
            {left, corner.y + 4}, {left + kStepPx, corner.y + 11},
            IM_COL32(colour.red, colour.green, colour.blue, 255));
    }
    ImGui::Dummy({kSteps * kStepPx, 1});
}

}  // namespace

void CloudControls::build(const PairInspection& pair, double ring_step_m) {
    items_.clear();
    // In a narrow view, the buttons move together to stay in one row above the clouds.
    const bool is_narrow = ImGui::GetIO().DisplaySize.x < 400;
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {is_narrow ? 2.0F : 6.0F, 3});
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {is_narrow ? 1.0F : 4.0F, 3});
    ImGui::SetNextWindowPos({2, 0});
    ImGui::Begin("controls", nullptr, kOverlayFlags);
    alignment_buttons(pair);
    display_controls(pair);
    ImGui::End();
    ImGui::PopStyleVar(2);

    ImGui::SetNextWindowPos({2, ImGui::GetIO().DisplaySize.y - 2}, ImGuiCond_Always, {0, 1});
    ImGui::Begin("legend", nullptr, kOverlayFlags | ImGuiWindowFlags_NoInputs);
    ImGui::PushTextWrapPos(ImGui::GetIO().DisplaySize.x - 10);
    ImGui::TextUnformatted(pose_line(pair).c_str());
    ImGui::PopTextWrapPos();
    legend(pair, ring_step_m);
    ImGui::End();
}

void CloudControls::note_item(const char* label, const char* tooltip) {
    const ImVec2 from = ImGui::GetItemRectMin();
    const ImVec2 to = ImGui::GetItemRectMax();
    items_[label] = {QRectF(QPointF(from.x, from.y), QPointF(to.x, to.y)), tooltip};
}

bool CloudControls::button(const char* label, const char* tooltip, bool is_on) {
    const ImVec4 on_colour = ImGui::GetStyleColorVec4(ImGuiCol_ButtonActive);
    if (is_on) {
        ImGui::PushStyleColor(ImGuiCol_Button, on_colour);
        ImGui::PushStyleColor(ImGuiCol_ButtonHovered, on_colour);
    }
    const bool pressed = ImGui::Button(label);
    ImGui::PopStyleColor(is_on ? 2 : 0);
    note_item(label, tooltip);
    return pressed;
}

void CloudControls::alignment_buttons(const PairInspection& pair) {
    const auto choice = [&](Alignment alignment, const char* label, const char* tooltip) {
        if (alignment != Alignment::raw) same_line_if_room(label);
        ImGui::BeginDisabled(alignment == Alignment::reference && !pair.reference);
        if (button(label, tooltip, options.alignment == alignment)) options.alignment = alignment;
        ImGui::EndDisabled();
    };
    choice(Alignment::raw, "Raw", "Both scans as recorded, with their sensors together (1)");
    choice(Alignment::estimated, "Estimated", "The query placed by the method's pose (2)");
    choice(Alignment::refined, "Refined", "The method's pose, refined by 3-D ICP (3)");
    choice(Alignment::reference, "Reference",
           "The query placed by the ground truth, or by the estimated reference (4)");
    choice(Alignment::by_hand, "By hand",
           "Move the query yourself, and add the pair as a loop (5)");
}

void CloudControls::display_controls(const PairInspection& pair) {
    same_line_if_room("View");
    if (button("View", "Colours, ground, point size and camera")) ImGui::OpenPopup("view");
    const ImVec2 below(ImGui::GetItemRectMax().x, ImGui::GetItemRectMax().y + 3);
    ImGui::SetNextWindowPos({std::max(below.x, 200.0F), below.y}, ImGuiCond_Always, {1, 0});
    is_menu_open_ = ImGui::BeginPopup("view");
    if (!is_menu_open_) return;
    if (std::exchange(should_close_menu_, false)) ImGui::CloseCurrentPopup();

    for (std::size_t i = 0; i < kColourings.size(); ++i) {
        const auto colouring = static_cast<Colouring>(i);
        if (colouring == Colouring::keyframe && pair.query.sources.empty()) continue;
        if (i % 2 == 1) ImGui::SameLine(98);
        if (ImGui::RadioButton(kColourings[i], options.colouring == colouring))
            options.colouring = colouring;
        note_item(kColourings[i], "How the points are coloured");
    }
    ImGui::BeginDisabled(pair.query.scan->ground().empty() && pair.match.scan->ground().empty());
    ImGui::Checkbox("ground", &options.ground_shown);
    ImGui::EndDisabled();
    note_item("ground", "Show the points that ground removal set aside");
    ImGui::SameLine(98);
    ImGui::SetNextItemWidth(92);
    ImGui::SliderFloat("##size", &options.point_px, 1, 6, "%.0f px", ImGuiSliderFlags_NoInput);
    note_item("size", "Point size");
    if (button("From above", "Look straight down, with x up as in the BEV"))
        camera_request = CameraRequest::from_above;
    ImGui::SameLine(98);
    if (button("Reset camera", "Drag to orbit, right-drag to pan, scroll to zoom"))
        camera_request = CameraRequest::reset;
    ImGui::EndPopup();
}

std::string CloudControls::pose_line(const PairInspection& pair) const {
    const auto pose = pose_under(options.alignment, pair);
    if (options.alignment == Alignment::raw) return "Not aligned";
    if (options.alignment == Alignment::by_hand) return hint;
    if (!pose && options.alignment == Alignment::refined) return "Running 3-D ICP…";
    if (!pose) return "There is no such pose, so the scans are not aligned";
    if (options.alignment == Alignment::estimated && pair.estimate &&
        !pair.estimate->has_translation) {
        return format_pose(*pair.estimate) + "; this method gives no translation";
    }
    std::string line = format_pose({*pose});
    if (options.alignment == Alignment::refined && pair.refined) {
        line += pair.refined->converged
                    ? fmt::format("; MSE {:.2f} m²", pair.refined->fit.fitness_m2)
                    : "; ICP failed";
    }
    return line;
}

void CloudControls::legend(const PairInspection& pair, double ring_step_m) const {
    if (const auto span = colour_span(options.colouring, pair)) {
        const char* unit = unit_of(options.colouring);
        coloured_text(theme().muted, fmt::format("{:.3g}{}", span->first, unit));
        ImGui::SameLine();
        colour_bar(palette_for(options.colouring));
        ImGui::SameLine();
        coloured_text(theme().muted, fmt::format("{:.3g}{}", span->second, unit));
    } else if (options.colouring == Colouring::ground) {
        coloured_text(theme().true_loop,
                      pair.query.scan->ground().empty() ? "no ground was removed" : "ground");
    } else {
        if (options.colouring == Colouring::intensity)
            coloured_text(theme().muted, "These scans have no intensity");
        coloured_text(theme().query, fmt::format("query {}", pair.query.number));
        ImGui::SameLine(0, 10);
        coloured_text(theme().match, fmt::format("match {}", pair.match.number));
    }
    ImGui::SameLine(0, 10);
    coloured_text(theme().muted, fmt::format("rings every {:g} m", ring_step_m));
}

QRectF CloudControls::area_of(const std::string& label) const {
    const auto found = items_.find(label);
    return found == items_.end() ? QRectF() : found->second.area;
}

QString CloudControls::tooltip_at(const QPointF& pixel) const {
    for (const auto& [label, item] : items_) {
        if (item.area.contains(pixel)) return item.tooltip;
    }
    return {};
}

}  // namespace loopscope::ui
