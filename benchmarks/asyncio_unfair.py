"""Scenarios for locks and limiters that let a rival overtake a waiter for ever, and for fair ones.

`asyncio_bugs.py` runs them. Each imports its own package, which is installed for it alone.
"""

import asyncio


def contend(tasks, enter):
    @tasks.client(copies=3)
    async def worker():
        async with enter():
            await tasks.hold()


async def readers(tasks):
    import aiorwlock

    lock = aiorwlock.RWLock()
    contend(tasks, lambda: lock.writer_lock)

    @tasks.client
    async def reader():
        async with lock.reader_lock:
            await tasks.hold()


async def leaky_bucket(tasks):
    import aiolimiter

    limiter = aiolimiter.AsyncLimiter(1, 1)
    contend(tasks, lambda: limiter)


async def throttle(tasks):
    import asyncio_throttle

    throttler = asyncio_throttle.Throttler(1, 1, retry_interval=0.25)
    contend(tasks, lambda: throttler)


async def jobs(tasks):
    import aiojobs

    scheduler = aiojobs.Scheduler(limit=1, pending_limit=1)

    @tasks.client(copies=3)
    async def worker():
        await scheduler.spawn(tasks.hold())


async def pool(tasks):
    import asyncio_connection_pool

    class Strategy(asyncio_connection_pool.ConnectionStrategy):
        async def make_connection(self):
            return await tasks.hold()

        def connection_is_closed(self, conn):
            return False

        async def close_connection(self, conn):
            pass

    contend(
        tasks,
        asyncio_connection_pool.ConnectionPool(strategy=Strategy(), max_size=1).get_connection,
    )


async def fair_lock(tasks):
    lock = asyncio.Lock()
    contend(tasks, lambda: lock)
