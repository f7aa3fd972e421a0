"""The physical model: what the workshop is to build, and the measurements that prove it. All at model scale."""
