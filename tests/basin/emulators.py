"""Stand-ins for what lies behind two vendors' Python packages: NI's driver library, and QTM's server."""

import socketserver
import struct
import threading
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import numpy as np
from nidaqmx import DaqError
from scipy.spatial.transform import Rotation


class Daqmx:
    """One device, behind the real `nidaqmx`. `inputs(names, time_s)` gives a column of volts for each name."""

    def __init__(self, clock, inputs):
        self.clock, self.inputs, self.tasks, self.simulated = clock, inputs, [], False
        self.changes = [(-np.inf, 0.0)]  # of the output: from when, and to what

    def output_v(self, time_s):
        changes = [*self.changes, *(each for task in self.tasks for each in self._played(task))]
        since_s, volts = np.array(changes).T
        return volts[np.searchsorted(since_s, np.asarray(time_s) + 1e-9) - 1]

    def _played(self, task):
        if not task.output or task.started_s is None:
            return []
        count = min(len(task.written), int((self.clock.now_s() - task.started_s) * task.rate_hz + 1e-6) + 1)
        return list(zip(task.started_s + np.arange(count) / task.rate_hz, task.written, strict=False))

    def create_task(self, _):
        task = SimpleNamespace(
            names=[], output=False, rate_hz=None, started_s=None, written=[], taken=0, regenerates=True
        )
        self.tasks.append(task)
        return task, True

    def stop_task(self, task):
        self.changes += self._played(task)
        task.started_s = None

    def clear_task(self, task):
        self.stop_task(task)
        self.tasks = [each for each in self.tasks if each is not task]

    def start_task(self, task):
        assert not (task.output and (task.regenerates or len(task.written) < 2))
        task.started_s, task.taken = self.clock.now_s(), 0

    def create_ai_voltage_chan(self, task, name, *_):
        if not name.startswith("Dev1/"):
            raise DaqError("Device identifier is invalid.", -200220)
        task.names.append(name)

    def create_ao_voltage_chan(self, task, name, *_):
        self.create_ai_voltage_chan(task, name)
        task.output = True

    def cfg_samp_clk_timing(self, task, rate_hz, _source, _edge, _mode, buffer):
        task.rate_hz, task.buffer = 20e6 / round(20e6 / rate_hz), buffer

    def _due(self, task):
        return int((self.clock.now_s() - task.started_s) * task.rate_hz + 1e-6)

    def read_analog_f64(self, task, count, _timeout, _order, into):
        if task.rate_hz is None:
            if any(each.started_s is not None and not each.output for each in self.tasks):
                raise DaqError("The specified resource is reserved.", -50103)
            assert task.names == ["Dev1/_ao0_vs_aognd"]
            into[:] = self.output_v(self.clock.now_s())
            return into, count
        if self._due(task) - task.taken > task.buffer:
            raise DaqError("The application is not able to keep up with the hardware acquisition.", -200279)
        time_s = task.started_s + (task.taken + np.arange(count)) / task.rate_hz
        task.taken += count
        self.clock.sleep(task.started_s + task.taken / task.rate_hz - self.clock.now_s())
        into[:] = self.inputs([name.removeprefix("Dev1/") for name in task.names], time_s).T
        return into, count

    def write_analog_f64(self, task, count, auto_start, _timeout, _order, volts):
        if task.rate_hz is None:
            assert auto_start and not any(each.output and each.started_s is not None for each in self.tasks)
            self.changes.append((self.clock.now_s(), float(volts)))
        else:
            played = 0 if task.started_s is None else self.get_write_attribute_uint64(task, None)
            assert len(task.written) + count - played <= task.buffer
            task.written += volts.tolist()
        return count

    def get_write_attribute_uint64(self, task, _):
        if self._due(task) >= len(task.written):
            raise DaqError("The generation has stopped to prevent the regeneration of old samples.", -200290)
        return self._due(task)

    def set_write_attribute_int32(self, task, attribute, value):
        task.regenerates = (attribute, value) != (0x1453, 10158)

    def set_buffer_attribute_uint32(self, task, _, value):
        task.buffer = value

    def get_task_attribute_string(self, task, attribute):
        return {0x1276: "task", 0x1273: ", ".join(task.names), 0x230E: "Dev1"}[attribute]

    def get_read_attribute_string(self, task, *_):
        return ", ".join(task.names)

    def get_read_attribute_uint32(self, task, _):
        return len(task.names)

    def get_chan_attribute_int32(self, task, _, attribute):
        return 10322 if attribute == 0x695 else 10102 if task.output else 10100

    def get_timing_attribute_double(self, task, _):
        return task.rate_hz

    def get_device_attribute_string(self, *_):
        return "USB-6343"

    def get_device_attribute_uint32(self, *_):
        return 0x1A2B3C

    def get_device_attribute_bool(self, *_):
        return self.simulated

    def internal_get_last_created_chan(self):
        return self.tasks[-1].names[-1]


SETTINGS = (
    "<QTM_Parameters_Ver_1.19><General><Frequency>{}</Frequency></General><The_6D><Bodies>2</Bodies>"
    "<Body><Name>carriage</Name></Body><Body><Name>ferry</Name></Body></The_6D></QTM_Parameters_Ver_1.19>"
)


def pose_of(roll_deg, pitch_deg, yaw_deg, position_m):
    """Millimetres, then the matrix by columns."""
    turned = Rotation.from_euler("ZYX", [yaw_deg, -pitch_deg, roll_deg], degrees=True)
    return [*np.multiply(position_m, 1000), *turned.as_matrix().T.ravel()]


@contextmanager
def qtm(clock, pose, rate_hz=50):
    """The address of a server, and the server. `pose(number, time_s)` gives a frame's twelve numbers, or None to skip
    it. It sends the frames that are due whenever the clock is slept on."""
    server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), socketserver.StreamRequestHandler)
    server.daemon_threads, server.next, lock, sleep = True, None, threading.Lock(), clock.sleep

    def send(kind, payload):
        with suppress(OSError):
            server.peer.sendall(struct.pack("<II", 8 + len(payload), kind) + payload)

    def catch_up():
        with lock:
            while server.next is not None and server.next <= clock.now_s() * rate_hz + 1e-6:
                if (numbers := pose(server.next, server.next / rate_hz)) is not None:
                    bodies = struct.pack("<ihh24f", 2, 0, 0, *pose_of(9, 9, 9, [9, 9, 9]), *numbers)
                    frame = struct.pack("<qII", 0, server.next + server.first, 1)
                    send(3, frame + struct.pack("<II", 8 + len(bodies), 5) + bodies)
                server.next += 1

    class Connection(socketserver.StreamRequestHandler):
        disable_nagle_algorithm = True

        def handle(self):
            server.peer = self.request
            send(1, b"QTM RT Interface connected\0")
            with suppress(OSError):
                while head := self.rfile.read(8):
                    command = self.rfile.read(struct.unpack("<II", head)[0] - 8)[:-1].decode()
                    if command.startswith("streamframes"):
                        with lock:
                            server.next = None if "stop" in command else int(clock.now_s() * rate_hz + 1e-6)
                        catch_up()
                    elif command.startswith("getparameters"):
                        send(2, SETTINGS.format(rate_hz).encode() + b"\0")
                    else:
                        send(1, b"QTM Version is 2024.1\0" if command == "qtmversion" else b"Version set\0")

    server.RequestHandlerClass, server.first = Connection, 1000
    clock.sleep = lambda seconds: (sleep(seconds), catch_up())
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    with server:
        yield f"127.0.0.1:{server.server_address[1]}", server
        server.shutdown()
