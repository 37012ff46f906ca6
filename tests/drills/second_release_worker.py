"""A tablet on the code of 1.1.0, in a process of its own. Orders and requests are lines of JSON."""

import asyncio
import json
import sys

from tests.drills.worker import Worker


async def network(path, headers, body):
    print(json.dumps({"request": [path, headers, body and body.decode()]}), flush=True)
    status, text = json.loads(sys.stdin.readline())
    return status, text.encode("latin-1")


class Released(Worker):
    async def states(self):
        held = (await self.holdings())["trains"]
        return {each: self.desk.trains.status(each).state for each in held}

    async def has_pins(self):
        return {each.name: bool(each.pin) for each in self.desk.register.workers.all()}


async def main():
    worker = Released(network)
    while line := sys.stdin.readline():
        order, *arguments = json.loads(line)
        print(json.dumps({"gave": await getattr(worker, order)(*arguments)}), flush=True)


asyncio.run(main())
