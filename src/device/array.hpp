// Device memory with an owner, and the explicit ways between it and the host.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "device/device.hpp"
#include "device/host_pages.hpp"

namespace conformesh {

/// An uninitialised device array. It is a Span, so kernels take it directly.
template <class T>
class Array {
 public:
  Array() = default;
  Array(Device& device, std::int64_t size)
      : device_(&device),
        span_{size > 0 ? static_cast<T*>(device.allocate(size * sizeof(T))) : nullptr, size} {}
  Array(Array&& other) noexcept : device_(other.device_), span_(std::exchange(other.span_, {})) {}
  Array& operator=(Array other) noexcept {
    std::swap(device_, other.device_);
    std::swap(span_, other.span_);
    return *this;
  }
  ~Array() {
    if (span_.data != nullptr) device_->release(span_.data, span_.size * sizeof(T));
  }

  std::int64_t size() const { return span_.size; }
  bool empty() const { return span_.size == 0; }
  Span<T> span() { return span_; }
  Span<const T> span() const { return span_; }
  operator Span<T>() { return span_; }
  operator Span<const T>() const { return span_; }

 private:
  Device* device_ = nullptr;
  Span<T> span_;
};

template <class T>
Array<T> upload(Device& device, const std::vector<T>& host) {
  Array<T> array(device, std::ssize(host));
  device.copy(array.span().data, host.data(), host.size() * sizeof(T), Transfer::upload);
  return array;
}

template <class T>
std::vector<std::remove_const_t<T>> download(Device& device, Span<T> span) {
  std::vector<std::remove_const_t<T>> host;
  resize_on(device.host_threads(), host, span.size);
  device.copy(host.data(), span.data, host.size() * sizeof(T), Transfer::download);
  return host;
}

template <class T>
std::vector<T> download(Device& device, const Array<T>& array) {
  return download(device, array.span());
}

template <class T>
std::remove_const_t<T> download_one(Device& device, Span<T> span, std::int64_t i) {
  std::remove_const_t<T> value;
  device.copy(&value, span.data + i, sizeof(T), Transfer::download);
  return value;
}

/// Runs a reduction and waits for its value.
template <class Kernel>
ResultOf<Kernel> reduce(Device& device, std::int64_t count, const Kernel& kernel) {
  Array<ResultOf<Kernel>> result(device, 1);
  reduce_into(device, count, kernel, result.span());
  return download_one(device, result.span(), 0);
}

/// A host vector as kernels see it: the same memory on the CPU, an uploaded copy elsewhere. The
/// vector must stay unchanged meanwhile. After kernels have written, call write_back().
template <class T>
class Mirror {
 public:
  Mirror(Device& device, std::span<T> host) : device_(device), host_(host) {
    if (device.is_host()) return;
    copy_ = Array<Value>(device, std::ssize(host));
    device.copy(copy_.span().data, host.data(), host.size_bytes(), Transfer::upload);
    span_ = copy_.span();
  }

  Span<T> span() const { return span_; }
  operator Span<T>() const { return span_; }
  operator Span<const T>() const requires(!std::is_const_v<T>) { return span_; }

  void write_back() const {
    if (device_.is_host()) return;
    device_.copy(host_.data(), span_.data, host_.size_bytes(), Transfer::download);
  }

 private:
  using Value = std::remove_const_t<T>;
  Device& device_;
  std::span<T> host_;
  Array<Value> copy_;
  Span<T> span_{host_.data(), std::ssize(host_)};
};

template <class T>
Mirror(Device&, std::vector<T>&) -> Mirror<T>;
template <class T>
Mirror(Device&, const std::vector<T>&) -> Mirror<const T>;

/// Device memory as host code reads it: the same memory on the CPU, a downloaded copy elsewhere.
template <class T>
class HostView {
 public:
  HostView(Device& device, Span<const T> span)
      : copy_(device.is_host() ? std::vector<T>() : download(device, span)),
        view_(device.is_host() ? span.data : copy_.data(), span.size) {}
  HostView(const HostView&) = delete;

  const T& operator[](std::int64_t i) const { return view_[i]; }
  std::span<const T> span() const { return view_; }

 private:
  std::vector<T> copy_;
  std::span<const T> view_;
};

template <class T>
HostView(Device&, const Array<T>&) -> HostView<T>;

}  // namespace conformesh
