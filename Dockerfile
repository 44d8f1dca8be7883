FROM python:3.12-slim

# git is only for `snapshot publish`.
RUN apt-get update \
    && apt-get install -y --no-install-recommends git \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
# The user below cannot write here, so every start would otherwise compile the source anew.
RUN python -m compileall -q core pages

RUN useradd --create-home monitor && install -d -o monitor /store
USER monitor
ENV MORTALITY_STORE=/store/mortality.duckdb MORTALITY_PUBLIC=1 PYTHONUNBUFFERED=1
VOLUME /store
EXPOSE 8501

HEALTHCHECK CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8501/_stcore/health')"]
CMD ["python", "-m", "core", "serve", "--headless", "--host", "0.0.0.0", "--port", "8501"]
