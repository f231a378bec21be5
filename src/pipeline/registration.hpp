// The jobs of conformesh/registration.hpp and conformesh/beltrami.hpp on a given device.
#pragma once

#include "conformesh/beltrami.hpp"
#include "conformesh/registration.hpp"
#include "device/job.hpp"

namespace conformesh {

/// A job that stops when `parent` does, and keeps its own warnings.
Job subjob(Job& parent);

/// Throws InputError for an unknown method, or a gamma that does not go with it.
void check_registration_options(const RegistrationOptions& options);

/// "quadratic-differential" or "tempo", for this many landmarks.
std::string registration_method(const RegistrationOptions& options, std::size_t landmarks);

/// Warnings go to the result, not to the job, and like errors they name the cloud. If `report` is
/// given, it receives the cloud's counts.
FlattenedCloud flatten(Job& job, const LandmarkedCloud& cloud, Report* report = nullptr);

/// Drops the points that shape_distance() does not read with these options.
void trim_for_distances(FlattenedCloud& cloud, const RegistrationOptions& options);

double shape_distance(Job& job, const FlattenedCloud& a, const FlattenedCloud& b,
                      const RegistrationOptions& options);

Registration register_clouds(Job& job, const LandmarkedCloud& source, const LandmarkedCloud& target,
                             const RegistrationOptions& options);

/// The registration of clouds that are flattened already. It leaves the report's counts unset.
Registration register_flattened(Job& job, const FlattenedCloud& source,
                                const FlattenedCloud& target, const RegistrationOptions& options);

std::vector<Complex> beltrami_coefficient(Job& job, const std::vector<Complex>& points,
                                          const std::vector<Complex>& image);

QuasiConformalMap solve_beltrami(Job& job, const std::vector<Complex>& points,
                                 const std::vector<Complex>& mu,
                                 const std::vector<PlanarLandmark>& landmarks,
                                 const BeltramiOptions& options);

}  // namespace conformesh
