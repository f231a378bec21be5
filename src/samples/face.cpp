#include "samples/face.hpp"

#include "samples/random.hpp"

namespace conformesh::samples {
namespace {

constexpr Vec2 kDomeCurvature{0.7, 0.25};

}  // namespace

Face::Face(int subject) {
  Random random(static_cast<std::uint64_t>(subject));
  const auto vary = [&](double mean, double spread) {
    return subject == 0 ? mean : mean + spread * random.centred();
  };
  const Vec2 eye{vary(0.29, 0.05), vary(0.27, 0.05)};
  const Vec2 nose{0, vary(-0.1, 0.05)};
  const Vec2 mouth{vary(0.22, 0.05), vary(-0.46, 0.04)};
  const Vec2 chin{0, vary(-0.78, 0.03)};
  landmarks_ = {{-eye.x, eye.y}, eye, nose, {-mouth.x, mouth.y}, mouth, chin};

  add_pair({eye, {0.32, 0.2}, vary(-0.1, 0.02)});                // sockets
  add_pair({eye, {0.18, 0.11}, 0.04});                           // eyeballs
  add_pair({{eye.x, eye.y + 0.17}, {0.38, 0.15}, 0.05});         // brows
  add_pair({{0.38, -0.12}, {0.36, 0.4}, vary(0.07, 0.03)});      // cheeks
  add_pair({{0.1, nose.y - 0.04}, {0.13, 0.13}, 0.05});          // nostrils
  features_.push_back({nose, {0.2, 0.22}, vary(0.15, 0.04)});    // tip
  features_.push_back({{0, nose.y + 0.17}, {0.16, 0.45}, 0.1});  // bridge
  features_.push_back({{0, mouth.y + 0.055}, {1.7 * mouth.x, 0.09}, 0.05});
  features_.push_back({{0, mouth.y - 0.055}, {1.5 * mouth.x, 0.1}, 0.055});
  features_.push_back({chin, {0.38, 0.26}, vary(0.08, 0.03)});
}

void Face::add_pair(const Feature& right) {
  features_.push_back(right);
  features_.push_back({{-right.centre.x, right.centre.y}, right.radii, right.height});
}

// A feature adds height / (1 + |offset|^2)^4.
Vec3 Face::at(Vec2 p) const {
  double z = -kDomeCurvature.x * p.x * p.x - kDomeCurvature.y * p.y * p.y;
  for (const Feature& feature : features_) {
    z += feature.height / square(square(1 + norm2(feature.offset(p))));
  }
  return {p.x, p.y, z};
}

Vec2 Face::gradient(Vec2 p) const {
  Vec2 sum{-2 * kDomeCurvature.x * p.x, -2 * kDomeCurvature.y * p.y};
  for (const Feature& feature : features_) {
    const Vec2 offset = feature.offset(p);
    const double base = 1 + norm2(offset);
    const double scale = -8 * feature.height / (base * square(square(base)));
    sum += scale * Vec2{offset.x / feature.radii.x, offset.y / feature.radii.y};
  }
  return sum;
}

std::vector<Vec3> Face::landmarks() const {
  std::vector<Vec3> positions;
  positions.reserve(landmarks_.size());
  for (const Vec2 landmark : landmarks_) positions.push_back(at(landmark));
  return positions;
}

}  // namespace conformesh::samples
