"""Serves a folder as the private bucket "lab", from moto with its signature checks on: bucket.py FOLDER

Prints the AWS variables that open it. Each line of input copies the folder again; its end stops the server.
"""

import json
import logging
import os
import sys
import urllib.request
from pathlib import Path

os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
os.environ["MOTO_S3_DEFAULT_MAX_KEYS"] = "7"  # So that most listings have several pages.

import boto3
from moto.server import ThreadedMotoServer

logging.disable()  # It logs each request, and fails with status 500 on one that is not signed.
server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
server.start()
endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
session = boto3.Session("setup", "setup", region_name="us-east-1")
s3, iam, sts = (session.client(name, endpoint_url=endpoint) for name in ("s3", "iam", "sts"))
folder, copied = Path(sys.argv[1]), {}


def policy(*actions):
    statement = {"Effect": "Allow", "Action": list(actions), "Resource": "*"}
    return json.dumps({"Version": "2012-10-17", "Statement": [statement]})


def variables(key):
    names = {
        "AccessKeyId": "ACCESS_KEY_ID",
        "SecretAccessKey": "SECRET_ACCESS_KEY",
        "SessionToken": "SESSION_TOKEN",
    }
    return {f"AWS_{variable}": key[name] for name, variable in names.items() if name in key}


def user(name, *actions):
    iam.create_user(UserName=name)
    iam.put_user_policy(UserName=name, PolicyName="rights", PolicyDocument=policy(*actions))
    return variables(iam.create_access_key(UserName=name)["AccessKey"])


def check_signatures(after):
    headers = {"content-type": "text/plain"}
    urllib.request.urlopen(urllib.request.Request(f"{endpoint}/moto-api/reset-auth", after, headers)).close()


def copy():
    check_signatures(b"inf")
    now = {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }
    for key in copied.keys() - now.keys():
        s3.delete_object(Bucket="lab", Key=key)
        del copied[key]
    for key, content in now.items():
        if copied.get(key) != content:
            s3.put_object(Bucket="lab", Key=key, Body=content)
    copied.update(now)
    check_signatures(b"0")


s3.create_bucket(Bucket="lab")
stranger = user("stranger", "sts:AssumeRole")
principal = {"AWS": iam.get_user(UserName="stranger")["User"]["Arn"]}
trust = {"Statement": [{"Effect": "Allow", "Action": "sts:AssumeRole", "Principal": principal}]}
role = iam.create_role(RoleName="analyst", AssumeRolePolicyDocument=json.dumps(trust))["Role"]["Arn"]
iam.put_role_policy(RoleName="analyst", PolicyName="rights", PolicyDocument=policy("s3:*"))
logins = {
    "endpoint": endpoint,
    "role": role,
    "reader": user("reader", "s3:*"),
    "stranger": stranger,
    "session": variables(sts.assume_role(RoleArn=role, RoleSessionName="test")["Credentials"]),
}
while True:
    copy()
    print(json.dumps(logins), flush=True)
    if not sys.stdin.readline():
        break
