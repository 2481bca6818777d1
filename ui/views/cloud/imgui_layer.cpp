#include "ui/views/cloud/imgui_layer.h"

#include <backends/imgui_impl_opengl3.h>
#include <imgui.h>

#include <QFile>
#include <QStandardPaths>

#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr float kFontPx = 14.5F;  // line height, which matches the window's 12 px text

/// Windows size themselves from the frame before, so a change takes a few frames to settle.
constexpr int kFramesARun = 3;

ImVec4 to_imgui(const QColor& colour) {
    return {colour.redF(), colour.greenF(), colour.blueF(), colour.alphaF()};
}

void apply_style() {
    ImGuiStyle& style = ImGui::GetStyle();
    style.WindowRounding = style.FrameRounding = style.GrabRounding = style.PopupRounding = 4;
    style.WindowBorderSize = 0;
    style.WindowMinSize = {1, 1};
    style.WindowPadding = style.ItemSpacing = {4, 4};
    style.FramePadding = {6, 3};
    const auto paint = [&](const QColor& colour, std::initializer_list<ImGuiCol> parts) {
        for (const ImGuiCol part : parts) style.Colors[part] = to_imgui(colour);
    };
    paint(theme().text, {ImGuiCol_Text});
    paint(theme().muted, {ImGuiCol_TextDisabled, ImGuiCol_SliderGrab});
    paint(faded(theme().panel, 0.8F), {ImGuiCol_WindowBg});
    paint(theme().raised, {ImGuiCol_Button, ImGuiCol_FrameBg});
    paint(theme().window, {ImGuiCol_PopupBg});
    paint(theme().border, {ImGuiCol_Border, ImGuiCol_ButtonHovered, ImGuiCol_FrameBgHovered,
                           ImGuiCol_HeaderHovered});
    paint(theme().selected,
          {ImGuiCol_ButtonActive, ImGuiCol_FrameBgActive, ImGuiCol_Header, ImGuiCol_HeaderActive});
    paint(theme().accent, {ImGuiCol_CheckMark, ImGuiCol_SliderGrabActive});
}

}  // namespace

ImGuiLayer::ImGuiLayer(QOffscreenSurface& surface)
    : gl_(surface), context_(ImGui::CreateContext()) {
    ImGui::SetCurrentContext(context_);
    ImGui::GetIO().IniFilename = nullptr;
    ImGui_ImplOpenGL3_Init("#version 150");
}

ImGuiLayer::~ImGuiLayer() {
    gl_.make_current();
    ImGui::SetCurrentContext(context_);
    ImGui_ImplOpenGL3_Shutdown();
    ImGui::DestroyContext(context_);
}

void ImGuiLayer::load_font(double pixel_ratio) {
    static constexpr std::array<ImWchar, 5> kGlyphs = {0x20, 0xFF, 0x2026, 0x2026, 0};
    ImGuiIO& io = ImGui::GetIO();
    ImGui_ImplOpenGL3_DestroyDeviceObjects();
    io.Fonts->Clear();
    const QString file = QStandardPaths::locate(QStandardPaths::GenericDataLocation,
                                                "fonts/opentype/inter/Inter-Regular.otf");
    if (!file.isEmpty()) {  // else ImGui's own small font serves
        ImFontConfig config;
        config.RasterizerMultiply = 1.25F;
        io.Fonts->AddFontFromFileTTF(QFile::encodeName(file).constData(),
                                     kFontPx * static_cast<float>(pixel_ratio), &config,
                                     kGlyphs.data());
        io.FontGlobalScale = static_cast<float>(1 / pixel_ratio);
    }
    font_ratio_ = pixel_ratio;
}

QImage ImGuiLayer::run(const Input& input, const std::function<void()>& build) {
    gl_.make_current();
    ImGui::SetCurrentContext(context_);
    if (input.pixel_ratio != font_ratio_) load_font(input.pixel_ratio);
    apply_style();
    ImGuiIO& io = ImGui::GetIO();
    io.DisplaySize = {static_cast<float>(input.size.width()),
                      static_cast<float>(input.size.height())};
    io.DisplayFramebufferScale.x = io.DisplayFramebufferScale.y =
        static_cast<float>(input.pixel_ratio);
    io.MousePos = {static_cast<float>(input.mouse.x()), static_cast<float>(input.mouse.y())};
    io.MouseDown[0] = input.mouse_down;
    for (int frame = 0; frame < kFramesARun; ++frame) {
        ImGui_ImplOpenGL3_NewFrame();
        ImGui::NewFrame();
        build();
        ImGui::Render();
    }
    wants_mouse_ = io.WantCaptureMouse;
    QImage picture = gl_.picture(input.size * input.pixel_ratio, [](unsigned) {
        ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    });
    picture.setDevicePixelRatio(input.pixel_ratio);
    return picture;
}

}  // namespace loopscope::ui
