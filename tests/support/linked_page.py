"""A tablet's page that reaches a real office, over a link of a given speed."""

from tests.support.device import FakePage, fake_device


class LinkedPage(FakePage):
    """An answer that would take longer than the tablet waits is lost."""

    def __init__(self, office, bytes_per_s):
        super().__init__()
        self._linked, self._bytes_per_s = office, bytes_per_s
        self.paths, self.received = [], 0

    async def ask(self, name, *arguments):
        if name != "request":
            return await super().ask(name, *arguments)
        path, headers, body, timeout_s = arguments
        status, answer = await self._linked.answer(path, headers, body)
        self.paths.append(path)
        self.received += len(answer)
        is_late = (len(body or b"") + len(answer)) / self._bytes_per_s > timeout_s
        return None if is_late else {"status": status, "body": answer, "retryAfter": ""}


async def linked_device(office, name, bytes_per_s=10**9):
    page = LinkedPage(office, bytes_per_s)
    device = await fake_device(page)
    await device.sync.enrol(office.enrolment_code(name))
    return device, page
