"""An ERP in Python: places a new order and waits to hear what came of it.

pip install -r examples/python/requirements.txt
NATS_URL=... python examples/python/erp.py SO-1043 plate-52 '52x62x1000 - 2'
"""

import asyncio
import json
import os
import sys

import nats
from nats.js.api import ConsumerConfig

ANSWERS = {f"kumex.out.order.{state}" for state in ("planned", "held", "waiting", "rejected")} | {"kumex.out.dead"}


async def place(order_id: str, material: str, lines: list[str]) -> None:
    # The inbox prefix and the consumer's name are those that deploy/nats.conf allows.
    client = await nats.connect(os.environ["NATS_URL"], inbox_prefix="_INBOX_erp")
    jetstream = client.jetstream()
    config = ConsumerConfig(name="erp", durable_name="erp", filter_subject="kumex.out.>")
    events = await jetstream.pull_subscribe(
        "kumex.out.>", durable="erp", stream="KUMEX_OUT", config=config, inbox_prefix=b"_INBOX_erp."
    )

    # This waits for the stream's acknowledgement. Without one, publish again: a repeat changes nothing.
    order = {"order_id": order_id, "material": material, "lines": lines}
    await jetstream.publish("kumex.in.order.placed", json.dumps(order).encode())

    while True:
        [message] = await events.fetch(1, timeout=60)
        event = json.loads(message.data)
        await message.ack_sync()
        if event.get("order_id") == order_id and message.subject in ANSWERS:
            print(f"{message.subject}: {json.dumps(event)}")
            break
    await client.close()


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit("give an order's id, its material and its lines")
    asyncio.run(place(sys.argv[1], sys.argv[2], sys.argv[3:]))
