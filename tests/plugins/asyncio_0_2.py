"""Faulty scenarios, whose witnesses in `recorded/asyncio_0_2.json` were printed by release 0.2."""

import asyncio
import time


async def lost_wake_up(tasks):
    waiters, locked = [], []

    @tasks.client(copies=3, cancel=True)
    async def worker():
        if locked:
            waiters.append(waiter := asyncio.Future())
            await waiter
        locked[:] = [True]
        try:
            await tasks.hold()
        finally:
            waiters[:] = [each for each in waiters if not each.done()]
            waiters[0].set_result(None) if waiters else locked.clear()


async def unfair_polling(tasks):
    locked = []

    @tasks.client(copies=2)
    async def worker():
        while locked:
            await asyncio.sleep(1)
        locked.append(True)
        await tasks.hold()
        locked.clear()


async def leak_beside_a_heartbeat(tasks):
    slots = asyncio.Semaphore()

    async def heartbeat():
        while True:
            await asyncio.sleep(time.time() and 1)

    async def connect():
        await tasks.hold()
        slots.release()

    await slots.acquire()
    tasks.kept = asyncio.create_task(heartbeat()), asyncio.create_task(connect())

    @tasks.client(cancel=True)
    async def worker():
        await slots.acquire()
        await tasks.hold()
        slots.release()


async def equal_sleeps_and_an_action(tasks):
    items = []

    @tasks.action
    def put():
        items.append(1)

    @tasks.client(copies=2)
    async def worker():
        await asyncio.sleep(1)
        if items:
            await asyncio.sleep(0)
            items.pop()
