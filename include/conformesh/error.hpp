// The exceptions that conformesh throws. Every message names the cause and what to try.
#pragma once

#include <stdexcept>

namespace conformesh {

/// The base of every error below.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Wrong usage, or a file that cannot be read or written. The command line exits with 2.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The input was read, but no valid result could be computed. The command line exits with 1.
class ComputeError : public Error {
 public:
  using Error::Error;
};

/// The requested back end is missing or has failed.
class BackendError : public Error {
 public:
  using Error::Error;
};

/// The job does not fit in the memory of the host or the GPU.
class OutOfMemory : public BackendError {
 public:
  using BackendError::BackendError;
};

/// The progress callback asked to stop.
class Cancelled : public Error {
 public:
  Cancelled() : Error("cancelled") {}
};

}  // namespace conformesh
