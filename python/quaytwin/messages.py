"""A class for each message of proto/*.proto, such as Arrived and BerthOrder.

They are made from descriptors at import, because generated code would tie the package to a few
releases of protobuf. messages.pyi has their types.
"""

import pkgutil

from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory


def _load() -> dict[str, type]:
    text = pkgutil.get_data("quaytwin", "messages.json") or b""
    # A pool of our own, so that a plugin may also compile these files for messages of its own.
    pool = descriptor_pool.DescriptorPool()
    # protobuf 4.22 brought the function, and 6 took the method away.
    make = getattr(message_factory, "GetMessageClass", None) or message_factory.MessageFactory(pool).GetPrototype
    classes = {}
    for file in json_format.Parse(text, descriptor_pb2.FileDescriptorSet()).file:
        pool.AddSerializedFile(file.SerializeToString())
        for message in file.message_type:
            classes[message.name] = make(pool.FindMessageTypeByName(f"{file.package}.{message.name}"))
    return classes


globals().update(_load())
